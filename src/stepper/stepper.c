#include "stepper/stepper.h"

#include "implicit/steady.h"
#include "implicit/trapezoidal.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/safeguard/safeguard.h"
#include "stepper/breakdown.h"
#include "stepper/data_limit.h"
#include "stepper/fused_ts.h"
#include "stepper/ts_options.h"

#include <math.h>
#include <string.h>

/* A step that would end this close to the goal, as a fraction of itself, is stretched to it. */
static const double LANDING_SLACK = 1e-9;

static const double UNSAFE_OVERREACH = 2;

struct Stepper {
  Operator *op;
  const Space *space;
  TS ts;
  Vec solution;
  double *state;
  FusedContext fused;
  TsChoice choice;
  bool implicit; /* only the end of a step is measured, not Newton's iterates */
  Control control;
  DataLimit *limit;
  Progress progress;
  bool warned;

  /* Of the advance under way. */
  Advance advance;
  double step;
  int stages_taken;
  Status status;
};

/* Leaves L(state) in the work state. */
static Status evaluate(Stepper *stepper, double time, const double *state, bool measure) {
  const Stage stage = {.time = time,
                       .input = state,
                       .output = stepper->fused.work,
                       .rate_weight = 1,
                       .first = stepper->stages_taken == 0,
                       .measure = measure};
  if (operator_band(stepper->op)) memset(stage.output, 0, stepper->space->size * sizeof(double));
  return operator_stage(stepper->op, &stage);
}

/* Measures the same stages as the fused type, so that both take the same steps. It works on
 * copies, since PETSc's vectors are not aligned for the kernel. */
static PetscErrorCode right_hand_side(TS ts, PetscReal time, Vec input, Vec output, void *context) {
  Stepper *stepper = context;
  const int stage = stepper->stages_taken, count = stepper->control.method->stage_count;
  const PetscScalar *state;
  PetscScalar *rate;
  (void)ts;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(input, &state));
  PetscCall(VecGetArrayWrite(output, &rate));
  const bool measure = stepper->fused.measure_every_stage || stage == 0 || stage >= count - 1;
  const size_t bytes = stepper->space->size * sizeof(double);
  if (bytes > 0) memcpy(stepper->fused.saved, state, bytes);
  const Status status =
      evaluate(stepper, time, stepper->fused.saved, measure && !stepper->implicit);
  stepper->stages_taken++;
  if (bytes > 0) memcpy(rate, stepper->fused.work, bytes);
  PetscCall(VecRestoreArrayWrite(output, &rate));
  PetscCall(VecRestoreArrayRead(input, &state));
  PetscCheck(status == STATUS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", status_message());
  PetscFunctionReturn(0);
}

/* Collective. Looks further ahead at the data, if the next step would go past what is known. */
static void move_horizon(Stepper *stepper) {
  Progress *progress = &stepper->progress;
  double *horizon = &progress->carried[CARRIED_HORIZON];
  if (stepper->control.fixed_step > 0)
    *horizon = INFINITY;
  else if (progress->time + progress->next_step > *horizon || isinf(*horizon))
    *horizon =
        data_limit_horizon(stepper->limit, (Moment){.time = progress->time,
                                                    .step = progress->next_step,
                                                    .gradient = progress->carried[SCALE_GRADIENT],
                                                    .amplitude = control_bound(progress)});
}

static double planned_step(const Progress *progress) {
  return fmin(progress->next_step, progress->carried[CARRIED_HORIZON] - progress->time);
}

static bool next_step_lands(const Stepper *stepper) {
  return stepper->advance.until - stepper->progress.time <=
         planned_step(&stepper->progress) * (1 + LANDING_SLACK);
}

static bool advance_is_over(const Stepper *stepper) {
  return stepper->progress.time >= stepper->advance.until ||
         (!stepper->advance.land && next_step_lands(stepper));
}

static Status prepare_step(Stepper *stepper) {
  const Progress *progress = &stepper->progress;
  stepper->step =
      next_step_lands(stepper) ? stepper->advance.until - progress->time : planned_step(progress);
  stepper->stages_taken = 0;
  operator_set_scales(stepper->op, progress->carried);
  if (stepper->choice.stock)
    memcpy(stepper->fused.start, stepper->state, stepper->space->size * sizeof(double));
  PetscScalar *state; /* borrowing the array tells PETSc that we may have changed it */
  TRY_FROM_PETSC(VecGetArray(stepper->solution, &state));
  TRY_FROM_PETSC(VecRestoreArray(stepper->solution, &state));
  TRY_FROM_PETSC(TSSetTime(stepper->ts, progress->time));
  TRY_FROM_PETSC(TSSetTimeStep(stepper->ts, stepper->step));
  TRY_FROM_PETSC(
      TSRestartStep(stepper->ts)); /* L changes between steps, so no stage may be reused */
  return STATUS_OK;
}

/* The fused type has kept only the blocks that it changed. */
static void return_to_start(Stepper *stepper) {
  const Space *space = stepper->space;
  const BlockList active = operator_active_blocks(stepper->op);
  const size_t size = (size_t)space->width * space->lanes;
  for (LocalIndex i = 0; i < (stepper->choice.stock ? space->blocks : active.count); i++) {
    const size_t first = size * (stepper->choice.stock ? i : active.items[i]);
    memcpy(stepper->state + first, stepper->fused.start + first, size * sizeof(double));
  }
}

static Status move_band_if_due(Stepper *stepper) {
  Band *band = operator_band(stepper->op);
  const Control *control = &stepper->control;
  const Progress *progress = &stepper->progress;
  const double reach =
      control->method->reach * (control->fixed_step > 0 ? 1 : control->problem->cfl);
  if (!band || progress->steps % band_interval(band, reach) != 0) return STATUS_OK;
  return band_move(band, progress->time, control_bound(progress), stepper->state);
}

/* Collective. The safeguard must not hide a step that is too long, and the user must hear of one.
 */
static Status settle(Stepper *stepper, const double largest[MEASURES], double step) {
  const double overreach = control_overreach(&stepper->control, largest, step);
  Safeguard *safeguard = operator_safeguard(stepper->op);
  const bool alone = safeguard && safeguard_stands_alone(safeguard);
  const bool hidden = alone && overreach > 1 && largest[MEASURE_SUSPECT] > 0;
  if ((hidden || overreach > UNSAFE_OVERREACH) && !stepper->choice.stock && !stepper->warned) {
    stepper->warned = true;
    notice("at t = %g the step is %.1f times the longest that is known to be stable, so the result "
           "may be wrong; %s",
           stepper->progress.time, overreach,
           stepper->control.fixed_step > 0 ? "shorten or remove time_step" : "lower cfl");
  }
  if (!safeguard) return STATUS_OK;
  if (overreach > (alone ? UNSAFE_OVERREACH : 1) && !stepper->choice.stock) {
    safeguard_skip(safeguard);
    return STATUS_OK;
  }
  return safeguard_apply(safeguard, stepper->progress.time, step, stepper->fused.start,
                         stepper->state);
}

static Status conclude_step(Stepper *stepper, bool *stop) {
  Progress *progress = &stepper->progress;
  progress->rhs_evaluations +=
      stepper->choice.stock ? stepper->stages_taken : stepper->control.method->stage_count;
  PetscReal reached;
  TRY_FROM_PETSC(TSGetTime(stepper->ts, &reached));
  /* PETSc's own error control, if the user asked for it, may have shortened the step. */
  const bool whole = reached == progress->time + stepper->step;
  const double step = whole ? stepper->step : reached - progress->time;
  if (whole && next_step_lands(stepper)) reached = stepper->advance.until;

  TRY(operator_constrain(stepper->op, reached, stepper->state));
  if (stepper->implicit) TRY(evaluate(stepper, reached, stepper->state, true));
  double largest[MEASURES];
  operator_collect(stepper->op, largest);
  const Verdict verdict = control_judge(&stepper->control, largest, step, progress);
  if (verdict == VERDICT_RETRY) {
    progress->rejected_steps++;
    return_to_start(stepper);
    return STATUS_OK;
  }
  if (verdict == VERDICT_NOT_ELLIPTIC)
    return report_not_elliptic(&stepper->control, stepper->op, progress->time);
  if (verdict != VERDICT_ACCEPT)
    return report_breakdown(&stepper->control, verdict, progress->time, stepper->space,
                            stepper->state);
  TRY(settle(stepper, largest, step));
  progress->time = reached;
  progress->last_step = step;
  progress->steps++;
  move_horizon(stepper);
  if (stepper->advance.after_step) TRY(stepper->advance.after_step(stepper->advance.context, stop));
  return move_band_if_due(stepper);
}

static PetscErrorCode after_step(TS ts) {
  Stepper *stepper;
  bool stop = false;
  PetscFunctionBeginUser;
  PetscCall(TSGetApplicationContext(ts, &stepper));
  TSConvergedReason reason;
  PetscCall(TSGetConvergedReason(ts, &reason));
  if (reason < 0) PetscFunctionReturn(0);
  stepper->status = conclude_step(stepper, &stop);

  stop = stop || advance_is_over(stepper);
  if (stepper->status == STATUS_OK && !stop) stepper->status = prepare_step(stepper);
  if (stepper->status != STATUS_OK || stop) PetscCall(TSSetConvergedReason(ts, TS_CONVERGED_USER));
  PetscFunctionReturn(0);
}

Status stepper_advance(Stepper *stepper, Advance advance) {
  stepper->advance = advance;
  if (advance_is_over(stepper)) return STATUS_OK;
  TRY(prepare_step(stepper));

  TRY_FROM_PETSC(TSSolve(stepper->ts, NULL));
  TRY(stepper->status);
  TRY(trapezoidal_check(stepper->ts, stepper->progress.time));
  const bool landed = stepper->progress.time >= advance.until;
  return landed ? check_for_growth(&stepper->control, &stepper->progress, stepper->space,
                                   stepper->state)
                : STATUS_OK;
}

static Status measure_state(Stepper *stepper, double largest[MEASURES]) {
  operator_set_scales(stepper->op, stepper->progress.carried);
  TRY(evaluate(stepper, 0, stepper->state, true));
  operator_collect(stepper->op, largest);
  if (largest[MEASURE_NOT_FINITE] == 0)
    return diffuses_backwards(largest) ? report_not_elliptic(&stepper->control, stepper->op, 0)
                                       : STATUS_OK;
  const Control automatic = {.problem = stepper->control.problem};
  return report_breakdown(&automatic, VERDICT_NOT_FINITE, 0, stepper->space, stepper->fused.work);
}

Status stepper_start(Stepper *stepper) {
  stepper->progress = (Progress){0};
  if (stepper->control.problem->steady)
    return steady_solve(stepper->control.problem, stepper->op, stepper->state);
  TRY(operator_start(stepper->op, stepper->state));
  double largest[MEASURES];
  /* Twice: the viscosity depends on the scales that the first pass finds. */
  for (int pass = 0; pass < 2; pass++) {
    TRY(operator_constrain(stepper->op, 0, stepper->state));
    TRY(measure_state(stepper, largest));
    control_start(&stepper->control, largest, &stepper->progress);
  }
  Safeguard *safeguard = operator_safeguard(stepper->op);
  if (safeguard) TRY(safeguard_start(safeguard, stepper->state));
  move_horizon(stepper);
  return move_band_if_due(stepper);
}

Status stepper_restore(Stepper *stepper, const Progress *progress) {
  stepper->progress = *progress;
  control_resume(&stepper->control, &stepper->progress);
  move_horizon(stepper);
  if (operator_safeguard(stepper->op)) safeguard_restore(operator_safeguard(stepper->op));
  Band *band = operator_band(stepper->op);
  return band ? band_restore(band, stepper->state) : STATUS_OK;
}

static void destroy_petsc_objects(void *context) {
  Stepper *stepper = context;
  (void)TSDestroy(&stepper->ts);
  (void)VecDestroy(&stepper->solution);
}

static Status create_locally(Pool *pool, const Case *problem, Operator *op, Stepper **created) {
  Stepper *stepper;
  ALLOCATE(pool, stepper, 1);
  *created = stepper;
  stepper->op = op;
  stepper->space = operator_space(op);
  stepper->control = (Control){
      .problem = problem, .stability = operator_stability(op), .fixed_step = problem->time_step};
  TRY(method_choose(problem, &stepper->control.method));
  TRY(data_limit_create(pool, operator_spec(op), &stepper->limit));
  stepper->fused = (FusedContext){
      .op = op, .method = stepper->control.method, .measure_every_stage = case_is_driven(problem)};
  ALLOCATE(pool, stepper->state, stepper->space->size);
  ALLOCATE(pool, stepper->fused.start, stepper->space->size);
  ALLOCATE(pool, stepper->fused.work, stepper->space->size);
  ALLOCATE(pool, stepper->fused.saved, stepper->space->size);
  /* Claims the memory now: a run that does not fit should fail before it starts. */
  const size_t bytes = stepper->space->size * sizeof(double);
  memset(stepper->fused.start, 0, bytes);
  if (method_needs_saved_state(stepper->control.method)) memset(stepper->fused.saved, 0, bytes);
  return pool_defer(pool, destroy_petsc_objects, stepper);
}

Status stepper_create(Pool *pool, const Case *problem, Operator *op, Stepper **created) {
  MPI_Comm comm = operator_space(op)->domain->comm;
  TRY_ALL(comm, create_locally(pool, problem, op, created));
  Stepper *stepper = *created;
  TRY_FROM_PETSC(VecCreateMPIWithArray(comm, 1, (PetscInt)stepper->space->size, PETSC_DECIDE,
                                       stepper->state, &stepper->solution));
  TRY_FROM_PETSC(TSCreate(comm, &stepper->ts));
  TRY_FROM_PETSC(TSSetSolution(stepper->ts, stepper->solution));
  TRY_FROM_PETSC(TSSetRHSFunction(stepper->ts, NULL, right_hand_side, stepper));
  TRY_FROM_PETSC(TSSetApplicationContext(stepper->ts, stepper));
  TRY_FROM_PETSC(TSSetPostStep(stepper->ts, after_step));
  stepper->implicit = case_is_trapezoidal(problem);
  if (stepper->implicit) TRY(trapezoidal_attach(pool, op, stepper->ts));
  TRY(ts_configure(stepper->ts, &stepper->control, &stepper->choice));
  if (!stepper->choice.stock)
    fused_ts_attach(stepper->ts, &stepper->fused);
  else if (operator_has_limiter(op))
    FAIL(STATUS_INPUT,
         "%s: PETSc's method %s cannot limit after every stage; choose an ssp time_method without "
         "-ts_type, or another stabiliser",
         case_place(problem, "stabiliser"), stepper->choice.name);
  return STATUS_OK;
}

double *stepper_state(Stepper *stepper) { return stepper->state; }
double *stepper_previous_state(Stepper *stepper) { return stepper->fused.start; }
const Progress *stepper_progress(const Stepper *stepper) { return &stepper->progress; }
const char *stepper_method(const Stepper *stepper) { return stepper->choice.name; }
