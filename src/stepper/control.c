#include "stepper/control.h"

#include "scheme/obstacle/projected.h"

#include <math.h>

static const double SAFETY = 0.85;        /* of the longest step that would be accepted */
static const double REACTION_STEP = 0.1;  /* times 1 / |dH/dphi|: for accuracy, not stability */
static const double GROWTH = 1.1;         /* per step */
static const double DRIVEN_GROWTH = 1.02; /* a speed that passes through 0 must not free the step */
static const double MOST_SHRINKAGE = 0.1; /* an unstable step exaggerates the speeds */
static const double SHORTEST_STEP = 1e-11;  /* of the end time; with a stop, of the time so far */
static const double ALLOWED_EXCESS = 30;    /* over the bound on |phi| */
static const double TIME_ERROR_SHARE = 0.5; /* fitted so that the two errors are about equal */
static const double ROUND_OFF = 1e-14;

/* A start is slow if its speed would allow this few steps; it then gets at least so many. */
enum { SLOW_START_STEPS = 4, LEAST_STEPS = 100 };

bool case_is_driven(const Case *problem) {
  VariableSet used = expr_variables(problem->graph, problem->hamiltonian);
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].value != EXPR_NONE)
      used |= expr_variables(problem->graph, problem->boundaries[i].value);
  return used & USES(VARIABLE_T) || obstacle_moves(problem);
}

/* The stability region is close to a disc, so advection and viscosity share it as two axes. */
static double longest_step(const Control *control, const double largest[MEASURES]) {
  const double advection =
      largest[MEASURE_ADVECTION] / (control->stability.courant * control->method->reach);
  const double viscosity = (largest[MEASURE_VISCOSITY] + largest[MEASURE_DIFFUSION]) *
                           control->stability.stiffness / control->method->real_extent;
  const double rate = fmax(hypot(advection, viscosity), largest[MEASURE_REACTION] / REACTION_STEP);
  const double on_lattice = largest[MEASURE_SUSPECT] > 0
                                ? largest[MEASURE_SUSPECT] / control->stability.lattice_courant
                                : 0;
  return control->problem->cfl / fmax(rate, on_lattice);
}

double control_overreach(const Control *control, const double largest[MEASURES], double step) {
  return step * control->problem->cfl / longest_step(control, largest);
}

static void carry_scales(const double largest[MEASURES], Progress *progress) {
  progress->carried[SCALE_GRADIENT] = largest[MEASURE_GRADIENT];
  progress->carried[SCALE_SPEED_X] = largest[MEASURE_SPEED_X];
  progress->carried[SCALE_SPEED_Y] = largest[MEASURE_SPEED_Y];
}

/* From degree 4 the error in time is of lower order than that in space, and would come to dominate
 * a smooth solution. This step keeps it below the first modes that the cells lack, or round-off. */
static double accurate_step(const Control *control, const double largest[MEASURES]) {
  const double top = largest[MEASURE_TOP_MODES],
               range = largest[MEASURE_HIGHEST] + largest[MEASURE_LOWEST];
  if (!(largest[MEASURE_FOURTH_ORDER] > 0)) return INFINITY;
  const double decay = pow(top / (range + top), 1.0 / control->problem->degree);
  const double allowed =
      fmax(TIME_ERROR_SHARE * top * decay, ROUND_OFF * largest[MEASURE_AMPLITUDE]);
  return control->problem->cfl * pow(allowed / largest[MEASURE_FOURTH_ORDER], 1.0 / 4);
}

static double propose(const Control *control, const double largest[MEASURES], double at_most,
                      const Progress *progress) {
  if (control->fixed_step > 0) return control->fixed_step;
  const double step =
      fmin(SAFETY * longest_step(control, largest), accurate_step(control, largest));
  return fmin(fmin(step, at_most), progress->carried[CARRIED_LONGEST_STEP]);
}

static double step_after_slow_start(const Case *problem) {
  return problem->end_time > 0 ? problem->cfl * problem->end_time / LEAST_STEPS : INFINITY;
}

/* The end time enters only after a slow start, so that a run can be extended to the same bits. */
void control_start(const Control *control, const double largest[MEASURES], Progress *progress) {
  const Case *problem = control->problem;
  const double longest = longest_step(control, largest);
  const bool uneven_source = largest[MEASURE_SOURCE] > 0 &&
                             expr_variables(problem->graph, problem->hamiltonian) & ~USES_GRADIENT;
  const bool can_speed_up = uneven_source || case_is_driven(problem);
  const bool slow = longest / problem->cfl > problem->end_time / SLOW_START_STEPS &&
                    (can_speed_up || isinf(longest));
  carry_scales(largest, progress);
  progress->carried[CARRIED_BOUND] = largest[MEASURE_AMPLITUDE];
  progress->carried[CARRIED_LONGEST_STEP] = slow ? step_after_slow_start(problem) : INFINITY;
  progress->next_step = propose(control, largest, INFINITY, progress);
}

void control_resume(const Control *control, Progress *progress) {
  double *const longest = &progress->carried[CARRIED_LONGEST_STEP];
  if (isfinite(*longest)) *longest = step_after_slow_start(control->problem);
  if (control->fixed_step > 0) progress->next_step = control->fixed_step;
}

/* By the comparison principle, |phi| stays below its start, or its data, plus the integral of
 * |H| at zero gradient. */
static double bound_after(const double largest[MEASURES], double step, const Progress *progress) {
  return fmax(progress->carried[CARRIED_BOUND], largest[MEASURE_DATA]) +
         step * largest[MEASURE_SOURCE];
}

double control_bound(const Progress *progress) { return progress->carried[CARRIED_BOUND]; }

bool exceeds_bound(double size, double bound) { return size > ALLOWED_EXCESS * bound; }

Verdict control_judge(const Control *control, const double largest[MEASURES], double step,
                      Progress *progress) {
  const Case *problem = control->problem;
  const bool finite = largest[MEASURE_NOT_FINITE] == 0;
  const double longest = finite ? longest_step(control, largest) : 0;
  const bool may_stop = problem->stop.at_point || problem->stop.when_vanished;
  const double shortest = SHORTEST_STEP * (may_stop ? progress->time : problem->end_time);
  if (control->fixed_step == 0 && step > longest) {
    progress->next_step = fmax(SAFETY * longest, MOST_SHRINKAGE * step);
    if (progress->next_step > shortest) return VERDICT_RETRY;
    return finite ? VERDICT_STALLED : VERDICT_NOT_FINITE;
  }
  if (!finite) return VERDICT_NOT_FINITE;
  if (diffuses_backwards(largest)) return VERDICT_NOT_ELLIPTIC;
  const double bound = bound_after(largest, step, progress);
  if (exceeds_bound(largest[MEASURE_AMPLITUDE], bound)) return VERDICT_GROWTH;

  carry_scales(largest, progress);
  progress->carried[CARRIED_BOUND] = bound;

  const double growth = case_is_driven(problem) ? DRIVEN_GROWTH : GROWTH;
  progress->next_step = propose(control, largest, growth * progress->next_step, progress);
  return control->fixed_step > 0 || progress->next_step > shortest ? VERDICT_ACCEPT
                                                                   : VERDICT_STALLED;
}
