#include "stepper/breakdown.h"

#include "mesh/geometry.h"

#include <math.h>

typedef struct {
  double size; /* the sum of |coefficient| */
  Point centre;
} WorstCell;

/* Collective. Of several, the one with the lowest id. */
static WorstCell worst_cell(const Space *space, const double *state) {
  const Domain *domain = space->domain;
  double worst = -1;
  LocalIndex found = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const double *coefficients = state + space_index(space, cell, 0);
    double size = 0;
    for (int i = 0; i < space->width; i++) size += fabs(coefficients[i * space->lanes]);
    if (isnan(size)) size = INFINITY;
    if (size > worst || (size == worst && domain->id[cell] < domain->id[found])) {
      worst = size;
      found = cell;
    }
  }
  WorstCell overall = {0};
  MPI_Allreduce(&worst, &overall.size, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  const GlobalId candidate = worst == overall.size ? domain->id[found] : INT64_MAX;
  GlobalId chosen;
  MPI_Allreduce(&candidate, &chosen, 1, MPI_INT64_T, MPI_MIN, domain->comm);
  if (candidate == chosen)
    overall.centre = point_mean(domain->corner + (size_t)found * domain->faces, domain->faces);
  MPI_Allreduce(MPI_IN_PLACE, &overall.centre, 2, MPI_DOUBLE, MPI_SUM, domain->comm);
  return overall;
}

static const char *symptom(Verdict verdict) {
  if (verdict == VERDICT_NOT_FINITE) return "H or phi is not a finite number";
  if (verdict == VERDICT_GROWTH) return "phi has grown far beyond what the equation allows";
  return "the speed is so high that the step has shrunk to nothing";
}

#define ROUND_OFF_CUSPS                                                                            \
  "H must have a bounded speed dH/dp, so round off any jump or cusp, as in sqrt(abs(px) + 0.01)"

static const char *remedy(const Control *control, Verdict verdict, double time) {
  if (verdict == VERDICT_NOT_FINITE && time == 0 && control->settings.fixed_step == 0)
    return "check that the hamiltonian and the boundary values are finite there (sqrt, log, "
           "division), and that the equation has a solution until end_time";
  if (control->settings.fixed_step > 0)
    return "shorten time_step, or remove it to get the automatic step";
  if (control->settings.cfl > 1) return "set cfl to 1 or less";
  if (!control->settings.stabilised)
    return "set stabiliser: auto; the published schemes do not survive kinks";
  if (verdict == VERDICT_NOT_FINITE)
    return "the computed slope overshoots near kinks and walls, so extend an H that is defined "
           "only for some slopes or phi, as in sqrt(max(1 - px^2, 0.01)); also check that the "
           "boundary values are finite, and that the equation has a solution until end_time";
  if (verdict == VERDICT_STALLED)
    return "end_time is over 1e11 steps away; lower it, or check the units of H and the mesh, and "
           "that the equation has a solution until then. " ROUND_OFF_CUSPS;
  return "check that the equation has a solution until end_time. " ROUND_OFF_CUSPS;
}

Status report_breakdown(const Control *control, Verdict verdict, double time, const Space *space,
                        const double *state) {
  const Point place = worst_cell(space, state).centre;
  FAIL(STATUS_BREAKDOWN, "the solution broke down at t = %.6g near (x, y) = (%.9g, %.9g): %s; %s",
       time, place.x, place.y, symptom(verdict), remedy(control, verdict, time));
}

Status check_for_growth(const Control *control, const Progress *progress, const Space *space,
                        const double *state) {
  if (!exceeds_bound(worst_cell(space, state).size, progress->bound)) return STATUS_OK;
  return report_breakdown(control, VERDICT_GROWTH, progress->time, space, state);
}

Status report_not_elliptic(const Control *control, Discretisation on, double time) {
  const bool forced = time > 0 && (control->settings.fixed_step > 0 || control->settings.cfl > 1);
  Space by_cell = *on.space;
  by_cell.width = 1;
  const Point place = worst_cell(&by_cell, on.meters->backward).centre;
  FAIL(STATUS_BREAKDOWN,
       "H is not elliptic at t = %.6g near (x, y) = (%.9g, %.9g): it rises with a second "
       "derivative, which is diffusion backwards in time; check the signs in phi_t + H = 0 (heat "
       "is -pxx - pyy), or if H is elliptic only for some phi, refine the mesh or extend H with "
       "max() so that it always is%s",
       time, place.x, place.y,
       forced ? ". Too long a time_step or cfl can also bring phi there" : "");
}
