#include "stepper/control.h"

#include "scheme/constants.h"

#include <math.h>

static const double ROUND_OFF = 1e-14;
static const double MOST_STEPS_PER_CELL = 1000;

Status step_settings(const Case *problem, StepSettings *settings) {
  *settings = (StepSettings){.cfl = problem->cfl,
                             .fixed_step = problem->time_step,
                             .degree = problem->degree,
                             .implicit = case_is_trapezoidal(problem),
                             .may_stop = problem->stop.at_point || problem->stop.when_vanished,
                             .stabilised = problem->stabiliser == STABILISER_AUTO,
                             .local = local_settings(problem)};
  return method_choose(problem, &settings->method);
}

/* The stability region is close to a disc, so advection and viscosity share it as two axes. */
static double longest_step(const Control *control, const double largest[MEASURES]) {
  const double advection =
      largest[MEASURE_ADVECTION] / (control->stability.courant * control->settings.method->reach);
  const double viscosity = (largest[MEASURE_VISCOSITY] + largest[MEASURE_DIFFUSION]) *
                           control->stability.stiffness / control->settings.method->real_extent;
  const double rate = fmax(hypot(advection, viscosity), largest[MEASURE_REACTION] / REACTION_STEP);
  const double on_lattice = largest[MEASURE_SUSPECT] > 0
                                ? largest[MEASURE_SUSPECT] / control->stability.lattice_courant
                                : 0;
  return control->settings.cfl / fmax(rate, on_lattice);
}

double control_overreach(const Control *control, const double largest[MEASURES], double step) {
  return step * control->settings.cfl / longest_step(control, largest);
}

int64_t control_steps_per_cell(const Control *control, Shape shape) {
  static const double heights[] = {1, 2.8, 1.4}; /* of a cell, as MEASURE_ADVECTION counts them */
  const StepSettings *settings = &control->settings;
  const double reach = settings->method->reach * (settings->fixed_step > 0 ? 1 : settings->cfl);
  return (int64_t)fmax(
      1, fmin(heights[shape] / (control->stability.courant * reach), MOST_STEPS_PER_CELL));
}

void control_follow(const Control *control, double advection, Progress *progress) {
  const double largest[MEASURES] = {[MEASURE_ADVECTION] = advection};
  if (advection > 0 && control->settings.fixed_step == 0)
    progress->next_step = fmin(progress->next_step, STEP_SAFETY * longest_step(control, largest));
}

static void carry_scales(const double largest[MEASURES], Progress *progress) {
  progress->scales =
      (Scales){largest[MEASURE_GRADIENT], {largest[MEASURE_SPEED_X], largest[MEASURE_SPEED_Y]}};
}

/* From degree 4 the error in time is of lower order than that in space, and would come to dominate
 * a smooth solution. This step keeps it below the first modes that the cells lack, or round-off. */
static double accurate_step(const Control *control, const double largest[MEASURES]) {
  const double top = largest[MEASURE_TOP_MODES],
               range = largest[MEASURE_HIGHEST] + largest[MEASURE_LOWEST];
  if (!(largest[MEASURE_FOURTH_ORDER] > 0)) return INFINITY;
  const double decay = pow(top / (range + top), 1.0 / control->settings.degree);
  const double allowed =
      fmax(TIME_ERROR_SHARE * top * decay, ROUND_OFF * largest[MEASURE_AMPLITUDE]);
  return control->settings.cfl * pow(allowed / largest[MEASURE_FOURTH_ORDER], 1.0 / 4);
}

double control_allowed_step(const Control *control, const double largest[MEASURES]) {
  return fmin(STEP_SAFETY * longest_step(control, largest), accurate_step(control, largest));
}

static double propose(const Control *control, const double largest[MEASURES], double at_most,
                      const Progress *progress) {
  if (control->settings.fixed_step > 0) return control->settings.fixed_step;
  return fmin(fmin(control_allowed_step(control, largest), at_most), progress->longest_step);
}

static double step_after_slow_start(const Control *control) {
  const double end_time = control->equation->end_time;
  return end_time > 0 ? control->settings.cfl * end_time / LEAST_STEPS : INFINITY;
}

/* The end time enters only after a slow start, so that a run can be extended to the same bits. */
void control_start(const Control *control, const double largest[MEASURES], Progress *progress) {
  const Equation *equation = control->equation;
  const double longest = control->stretch * longest_step(control, largest);
  const bool uneven_source =
      largest[MEASURE_SOURCE] > 0 &&
      expr_variables(equation->graph, equation->hamiltonian) & ~USES_GRADIENT;
  const bool can_speed_up = uneven_source || equation_is_driven(equation);
  const bool slow = longest / control->settings.cfl > equation->end_time / SLOW_START_STEPS &&
                    (can_speed_up || isinf(longest));
  carry_scales(largest, progress);
  progress->bound = largest[MEASURE_AMPLITUDE];
  progress->longest_step = slow ? step_after_slow_start(control) : INFINITY;
  progress->next_step = propose(control, largest, INFINITY, progress);
}

void control_resume(const Control *control, Progress *progress) {
  if (isfinite(progress->longest_step)) progress->longest_step = step_after_slow_start(control);
  if (control->settings.fixed_step > 0) progress->next_step = control->settings.fixed_step;
}

/* By the comparison principle, |phi| stays below its start, or its data, plus the integral of
 * |H| at zero gradient. */
static double bound_after(const double largest[MEASURES], double step, const Progress *progress) {
  return fmax(progress->bound, largest[MEASURE_DATA]) + step * largest[MEASURE_SOURCE];
}

bool exceeds_bound(double size, double bound) { return size > ALLOWED_EXCESS * bound; }

Verdict control_judge(const Control *control, const double largest[MEASURES], double step,
                      Progress *progress) {
  const Equation *equation = control->equation;
  const bool finite = largest[MEASURE_NOT_FINITE] == 0;
  const double longest = finite ? longest_step(control, largest) : 0;
  const double shortest =
      SHORTEST_STEP * (control->settings.may_stop ? progress->time : equation->end_time);
  if (control->settings.fixed_step == 0 && step > longest) {
    progress->next_step = fmax(STEP_SAFETY * longest, MOST_SHRINKAGE * step);
    if (progress->next_step > shortest) return VERDICT_RETRY;
    return finite ? VERDICT_STALLED : VERDICT_NOT_FINITE;
  }
  if (!finite) return VERDICT_NOT_FINITE;
  if (diffuses_backwards(largest)) return VERDICT_NOT_ELLIPTIC;
  const double bound = bound_after(largest, step, progress);
  if (exceeds_bound(largest[MEASURE_AMPLITUDE], bound)) return VERDICT_GROWTH;

  carry_scales(largest, progress);
  progress->bound = bound;

  const double growth = equation_is_driven(equation) ? DRIVEN_STEP_GROWTH : STEP_GROWTH;
  progress->next_step = propose(control, largest, growth * progress->next_step, progress);
  return control->settings.fixed_step > 0 || progress->next_step > shortest ? VERDICT_ACCEPT
                                                                            : VERDICT_STALLED;
}
