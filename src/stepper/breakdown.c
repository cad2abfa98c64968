#include "stepper/breakdown.h"

#include <math.h>

/* Collective. The centre of the cell with the largest coefficients; of several, the lowest id. */
static Point worst_place(const Space *space, const double *state) {
  const Domain *domain = space->domain;
  double worst = -1;
  LocalIndex found = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    double size = 0;
    for (int i = 0; i < space->width; i++) size += fabs(state[space_index(space, cell, i)]);
    if (isnan(size)) size = INFINITY;
    if (size > worst || (size == worst && domain->id[cell] < domain->id[found])) {
      worst = size;
      found = cell;
    }
  }
  double overall;
  MPI_Allreduce(&worst, &overall, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  const GlobalId candidate = worst == overall ? domain->id[found] : INT64_MAX;
  GlobalId chosen;
  MPI_Allreduce(&candidate, &chosen, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  double centre[2] = {0, 0};
  for (int i = 0; i < domain->faces && candidate == chosen; i++) {
    centre[0] += domain->corner[(size_t)found * domain->faces + i].x / domain->faces;
    centre[1] += domain->corner[(size_t)found * domain->faces + i].y / domain->faces;
  }
  MPI_Allreduce(MPI_IN_PLACE, centre, 2, MPI_DOUBLE, MPI_SUM, domain->comm);
  return (Point){centre[0], centre[1]};
}

static const char *symptom(Verdict verdict) {
  if (verdict == VERDICT_NOT_FINITE) return "H or phi is not a finite number";
  if (verdict == VERDICT_GROWTH) return "phi has grown far beyond what the equation allows";
  return "the speed is so high that the step has shrunk to nothing";
}

static const char *remedy(const Control *control, Verdict verdict, double time) {
  const Case *problem = control->problem;
  const char *const check_formulas =
      "check that the hamiltonian and the boundary values are finite there (sqrt, log, division), "
      "and that the equation has a solution until end_time";
  if (verdict == VERDICT_NOT_FINITE && time == 0 && control->fixed_step == 0) return check_formulas;
  if (control->fixed_step > 0) return "shorten time_step, or remove it to get the automatic step";
  if (problem->cfl > 1) return "set cfl to 1 or less";
  if (problem->stabiliser != STABILISER_AUTO)
    return "set stabiliser: auto; the published schemes do not survive kinks";
  if (verdict == VERDICT_NOT_FINITE)
    return "the computed slope overshoots near kinks and walls, so extend an H that is defined "
           "only for some slopes or phi, as in sqrt(max(1 - px^2, 0.01)); also check that the "
           "boundary values are finite, and that the equation has a solution until end_time";
  if (verdict == VERDICT_STALLED && time == 0)
    return "end_time is over 1e11 steps away; lower it, or check the units of H and the mesh";
  return verdict == VERDICT_GROWTH ? "lower cfl or the degree" : check_formulas;
}

Status report_breakdown(const Control *control, Verdict verdict, double time, const Space *space,
                        const double *state) {
  const Point place = worst_place(space, state);
  FAIL(STATUS_BREAKDOWN, "the solution broke down at t = %.6g near (x, y) = (%.9g, %.9g): %s; %s",
       time, place.x, place.y, symptom(verdict), remedy(control, verdict, time));
}

Status report_not_elliptic(const Control *control, const Operator *op, double time) {
  const bool forced = time > 0 && (control->fixed_step > 0 || control->problem->cfl > 1);
  Space by_cell = *operator_space(op);
  by_cell.width = 1;
  const Point place = worst_place(&by_cell, operator_backward(op));
  FAIL(STATUS_BREAKDOWN,
       "H is not elliptic at t = %.6g near (x, y) = (%.9g, %.9g): it rises with a second "
       "derivative, which is diffusion backwards in time; check the signs in phi_t + H = 0 (heat "
       "is -pxx - pyy), or if H is elliptic only for some phi, refine the mesh or extend H with "
       "max() so that it always is%s",
       time, place.x, place.y,
       forced ? ". Too long a time_step or cfl can also bring phi there" : "");
}
