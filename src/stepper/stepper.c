#include "stepper/stepper.h"

#include "implicit/trapezoidal.h"
#include "parallel/agree.h"
#include "stepper/breakdown.h"
#include "stepper/data_limit.h"
#include "stepper/fused_ts.h"
#include "stepper/substeps.h"
#include "stepper/ts_options.h"

#include <math.h>
#include <petscdm.h>
#include <string.h>

/* A step that would end this close to the goal, as a fraction of itself, is stretched to it. */
static const double LANDING_SLACK = 1e-9;

struct Stepper {
  Operator *op;
  const Space *space;
  TS ts;
  TsChoice choice;
  Control control;
  DataLimit *limit;
  Actions actions;
  Progress progress;
  bool warned;

  /* On the present mesh. */
  Vec solution;
  double *state;
  FusedContext fused;
  Grading grading;
  Substeps *substeps; /* NULL if all cells take one step */

  /* Of the advance under way. */
  Advance advance;
  double step;
  bool in_substeps; /* a step that is short enough is taken by all cells together */
  Subdivision parts;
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
  if (operator_freezes_cells(stepper->op))
    memset(stage.output, 0, stepper->space->size * sizeof(double));
  return operator_stage(stepper->op, &stage);
}

/* Measures the same stages as the fused type, so that both take the same steps. It works on
 * copies, since PETSc's vectors are not aligned for the kernel. */
static PetscErrorCode right_hand_side(TS ts, PetscReal time, Vec input, Vec output, void *context) {
  Stepper *stepper = context;
  const int stage = stepper->stages_taken, count = stepper->control.settings.method->stage_count;
  const PetscScalar *state;
  PetscScalar *rate;
  (void)ts;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(input, &state));
  PetscCall(VecGetArrayWrite(output, &rate));
  /* Of an implicit step only the end is measured, not Newton's iterates. */
  const bool measure = stepper->fused.measure_every_stage || stage == 0 || stage >= count - 1;
  const size_t bytes = stepper->space->size * sizeof(double);
  if (bytes > 0) memcpy(stepper->fused.saved, state, bytes);
  const Status status =
      evaluate(stepper, time, stepper->fused.saved, measure && !stepper->control.settings.implicit);
  stepper->stages_taken++;
  if (bytes > 0) memcpy(rate, stepper->fused.work, bytes);
  PetscCall(VecRestoreArrayWrite(output, &rate));
  PetscCall(VecRestoreArrayRead(input, &state));
  PetscCheck(status == STATUS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", status_message());
  PetscFunctionReturn(0);
}

/* The stabiliser takes its scale from the last step, and cannot wait many substeps for one. */
static double intended_step(const Stepper *stepper) {
  const Progress *progress = &stepper->progress;
  if (!stepper->substeps || progress->scales.gradient == 0) return progress->next_step;
  return fmin(stepper->control.stretch * progress->next_step, progress->longest_step);
}

/* Collective. Looks further ahead at the data, if the next step would go past what is known. */
static void move_horizon(Stepper *stepper) {
  Progress *progress = &stepper->progress;
  double *horizon = &progress->horizon;
  if (stepper->control.settings.fixed_step > 0)
    *horizon = INFINITY;
  else if (progress->time + intended_step(stepper) > *horizon || isinf(*horizon))
    *horizon = data_limit_horizon(stepper->limit, (Moment){.time = progress->time,
                                                           .step = intended_step(stepper),
                                                           .gradient = progress->scales.gradient,
                                                           .amplitude = progress->bound});
}

static double planned_step(const Stepper *stepper) {
  return fmin(intended_step(stepper), stepper->progress.horizon - stepper->progress.time);
}

static double next_stop(const Stepper *stepper) {
  return actions_next_stop(&stepper->actions, stepper->progress.time);
}

static bool next_step_lands(const Stepper *stepper) {
  if (next_stop(stepper) < stepper->advance.until) return false;
  return stepper->advance.until - stepper->progress.time <=
         planned_step(stepper) * (1 + LANDING_SLACK);
}

static bool advance_is_over(const Stepper *stepper) {
  const int64_t last = stepper->advance.last_step;
  return stepper->progress.time >= stepper->advance.until ||
         (last > 0 && stepper->progress.steps >= last) ||
         (!stepper->advance.land && next_step_lands(stepper));
}

static void step_locally(void *context) {
  Stepper *stepper = context;
  stepper->parts = subdivide(&stepper->control, &stepper->progress,
                             stepper->grading.forecast.levels, stepper->step);
  stepper->status = substeps_take(stepper->substeps, stepper->progress.time, &stepper->parts);
}

static Status prepare_step(Stepper *stepper) {
  const Progress *progress = &stepper->progress;
  stepper->step = next_step_lands(stepper)
                      ? stepper->advance.until - progress->time
                      : fmin(planned_step(stepper), next_stop(stepper) - progress->time);
  stepper->in_substeps =
      stepper->substeps && stepper->step > progress->next_step * (1 + LANDING_SLACK);
  stepper->fused.step_locally = stepper->in_substeps ? step_locally : NULL;
  if (stepper->substeps && !stepper->in_substeps) substeps_stand_by(stepper->substeps);
  stepper->stages_taken = 0;
  operator_set_scales(stepper->op, progress->scales);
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
  if (stepper->in_substeps) {
    substeps_undo(stepper->substeps);
    return;
  }
  const Space *space = stepper->space;
  const BlockList active = operator_active_blocks(stepper->op);
  const size_t size = (size_t)space->width * space->lanes;
  for (LocalIndex i = 0; i < (stepper->choice.stock ? space->blocks : active.count); i++) {
    const size_t first = size * (stepper->choice.stock ? i : active.items[i]);
    memcpy(stepper->state + first, stepper->fused.start + first, size * sizeof(double));
  }
}

static StepEvent describe_step(Stepper *stepper, double start, const double largest[MEASURES]) {
  double *before =
      stepper->in_substeps ? substeps_report(stepper->substeps)->start : stepper->fused.start;
  const Step step = {.start = start,
                     .end = stepper->progress.time,
                     .before = {.space = stepper->space, .values = before},
                     .after = *operator_phi(stepper->op),
                     .changed = operator_active_blocks(stepper->op)};
  const int64_t period = control_steps_per_cell(&stepper->control, stepper->space->basis.shape);
  return (StepEvent){.step = step,
                     .progress = &stepper->progress,
                     .largest = largest,
                     .stretch = stepper->control.stretch,
                     .in_substeps = stepper->in_substeps,
                     .crossed_cell = stepper->progress.steps % period == 0};
}

static void warn_of_overreach(Stepper *stepper, const StepEvent *event) {
  if (stepper->warned || !(event->overreach > (event->hides_instability ? 1 : UNSAFE_OVERREACH)))
    return;
  stepper->warned = true;
  notice("at t = %g the step is %.1f times the longest that is known to be stable, so the result "
         "may be wrong; %s",
         event->step.start, event->overreach,
         stepper->control.settings.fixed_step > 0 ? "shorten or remove time_step" : "lower cfl");
}

static Status accept_step(Stepper *stepper, double step, double reached,
                          const double largest[MEASURES], bool *stop) {
  Progress *progress = &stepper->progress;
  const double start = progress->time;
  progress->time = reached;
  progress->last_step = step;
  progress->steps++;
  if (stepper->in_substeps) progress->saved_steps += llround(step / stepper->parts.common_step) - 1;
  StepEvent event = describe_step(stepper, start, largest);
  if (!stepper->choice.stock && !stepper->in_substeps)
    event.overreach = control_overreach(&stepper->control, largest, step);
  event.landed = reached == stepper->advance.until;
  TRY(actions_after_step(&stepper->actions, &event));
  control_follow(&stepper->control, event.advection, progress);
  warn_of_overreach(stepper, &event);
  move_horizon(stepper);
  *stop = event.stop;
  return STATUS_OK;
}

/* With local steps, as many of the whole mesh as would be the same work. */
static int64_t count_evaluations(const Stepper *stepper) {
  const int stages = stepper->control.settings.method->stage_count;
  if (stepper->in_substeps) return llround(stages * substeps_report(stepper->substeps)->sweeps);
  return stepper->choice.stock ? stepper->stages_taken : stages;
}

static Status conclude_step(Stepper *stepper, bool *stop) {
  Progress *progress = &stepper->progress;
  TRY(stepper->status);
  progress->rhs_evaluations += count_evaluations(stepper);
  PetscReal reached;
  TRY_FROM_PETSC(TSGetTime(stepper->ts, &reached));
  /* PETSc's own error control, if the user asked for it, may have shortened the step. */
  const bool whole = reached == progress->time + stepper->step;
  const double step = whole ? stepper->step : reached - progress->time;
  if (whole && next_step_lands(stepper)) reached = stepper->advance.until;

  if (!stepper->in_substeps) TRY(operator_constrain(stepper->op, reached, stepper->state));
  if (stepper->control.settings.implicit) TRY(evaluate(stepper, reached, stepper->state, true));
  double largest[MEASURES];
  operator_collect(stepper->op, largest);
  const Verdict verdict =
      stepper->in_substeps
          ? subdivision_judge(&stepper->control, &stepper->parts,
                              &substeps_report(stepper->substeps)->rates, largest, progress)
          : control_judge(&stepper->control, largest, step, progress);
  if (verdict == VERDICT_RETRY) {
    progress->rejected_steps++;
    return_to_start(stepper);
    return STATUS_OK;
  }
  if (verdict == VERDICT_NOT_ELLIPTIC)
    return report_not_elliptic(&stepper->control, operator_discretisation(stepper->op),
                               progress->time);
  if (verdict != VERDICT_ACCEPT)
    return report_breakdown(&stepper->control, verdict, progress->time, stepper->space,
                            stepper->state);
  return accept_step(stepper, step, reached, largest, stop);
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
  stepper->status = STATUS_OK;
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
  operator_set_scales(stepper->op, stepper->progress.scales);
  TRY(evaluate(stepper, 0, stepper->state, true));
  operator_collect(stepper->op, largest);
  if (largest[MEASURE_NOT_FINITE] == 0)
    return diffuses_backwards(largest)
               ? report_not_elliptic(&stepper->control, operator_discretisation(stepper->op), 0)
               : STATUS_OK;
  const Control automatic = {.equation = stepper->control.equation};
  return report_breakdown(&automatic, VERDICT_NOT_FINITE, 0, stepper->space, stepper->fused.work);
}

/* Twice: the viscosity depends on the scales that the first pass finds. */
static Status choose_first_step(Stepper *stepper, double largest[MEASURES]) {
  const double bound = stepper->progress.bound;
  for (int pass = 0; pass < 2; pass++) {
    TRY(operator_constrain(stepper->op, 0, stepper->state));
    TRY(measure_state(stepper, largest));
    control_start(&stepper->control, largest, &stepper->progress);
  }
  stepper->progress.bound = fmax(stepper->progress.bound, bound);
  return STATUS_OK;
}

static Status choose_first_local_step(Stepper *stepper) {
  const double bound = stepper->progress.bound;
  double largest[MEASURES];
  operator_set_scales(stepper->op, stepper->progress.scales);
  TRY(substeps_measure(stepper->substeps));
  operator_collect(stepper->op, largest);
  level_rates_join(&substeps_report(stepper->substeps)->rates, stepper->control.stretch, largest);
  control_start(&stepper->control, largest, &stepper->progress);
  stepper->progress.bound = fmax(stepper->progress.bound, bound);
  return STATUS_OK;
}

Status stepper_start(Stepper *stepper) {
  stepper->progress = (Progress){0};
  stepper->in_substeps = false;
  double largest[MEASURES];
  TRY(choose_first_step(stepper, largest));
  StepEvent event = describe_step(stepper, 0, largest);
  TRY(actions_start(&stepper->actions, &event));
  if (event.replaces_start) TRY(choose_first_step(stepper, largest));
  if (stepper->substeps) TRY(choose_first_local_step(stepper));
  control_follow(&stepper->control, event.advection, &stepper->progress);
  move_horizon(stepper);
  return STATUS_OK;
}

Status stepper_restore(Stepper *stepper, const Progress *progress) {
  stepper->progress = *progress;
  control_resume(&stepper->control, &stepper->progress);
  move_horizon(stepper);
  return actions_restore(&stepper->actions);
}

static void destroy_ts(void *stepper) { (void)TSDestroy(&((Stepper *)stepper)->ts); }

static Status create_locally(Pool *pool, StepSettings settings, Operator *op, Stepper **created) {
  const Discretisation on = operator_discretisation(op);
  Stepper *stepper;
  ALLOCATE(pool, stepper, 1);
  *created = stepper;
  stepper->op = op;
  stepper->space = on.space;
  stepper->control = (Control){settings, on.equation, operator_stability(op), .stretch = 1};
  stepper->fused = (FusedContext){.op = op,
                                  .owner = stepper,
                                  .method = settings.method,
                                  .measure_every_stage = equation_is_driven(on.equation)};
  TRY(data_limit_create(pool, on, settings.cfl, &stepper->limit));
  return pool_defer(pool, destroy_ts, stepper);
}

/* PETSc's options may have added a hindrance. */
static Status check_local_steps(Stepper *stepper) {
  LocalSettings *local = &stepper->control.settings.local;
  if (!local->hindrance && stepper->control.settings.fixed_step > 0) local->hindrance = "-ts_dt";
  if (!local->hindrance && stepper->choice.stock)
    local->hindrance = "a time method of PETSc's, as rk4 or a -ts_type";
  return local_settings_check(local, stepper->control.equation);
}

Status stepper_create(Pool *pool, StepSettings settings, Operator *op, Stepper **created) {
  MPI_Comm comm = operator_space(op)->domain->comm;
  TRY_ALL(comm, create_locally(pool, settings, op, created));
  Stepper *stepper = *created;
  TRY_FROM_PETSC(TSCreate(comm, &stepper->ts));
  TRY_FROM_PETSC(TSSetRHSFunction(stepper->ts, NULL, right_hand_side, stepper));
  TRY_FROM_PETSC(TSSetApplicationContext(stepper->ts, stepper));
  TRY_FROM_PETSC(TSSetPostStep(stepper->ts, after_step));
  if (settings.implicit) TRY(trapezoidal_configure(stepper->ts));
  TRY(ts_configure(stepper->ts, &stepper->control.settings, &stepper->choice));
  TRY(check_local_steps(stepper));
  if (!stepper->choice.stock)
    fused_ts_attach(stepper->ts, &stepper->fused);
  else if (operator_has_limiter(op))
    FAIL(STATUS_INPUT,
         "%s: PETSc's method %s cannot limit after every stage; choose an ssp time_method without "
         "-ts_type, or another stabiliser",
         equation_place(stepper->control.equation, "stabiliser"), stepper->choice.name);
  return STATUS_OK;
}

/* The TS keeps its type and options, and drops every vector of the mesh's size. */
static void release_vectors(void *context) {
  Stepper *stepper = context;
  DM dm;
  (void)TSReset(stepper->ts);
  if (TSGetDM(stepper->ts, &dm) == 0) (void)DMClearGlobalVectors(dm);
  (void)VecDestroy(&stepper->solution);
}

static Status allocate_states(Pool *pool, Stepper *stepper) {
  FusedContext *fused = &stepper->fused;
  const size_t size = stepper->space->size;
  stepper->state = operator_phi(stepper->op)->values;
  ALLOCATE(pool, fused->start, size);
  ALLOCATE(pool, fused->work, size);
  ALLOCATE(pool, fused->saved, size);
  /* Claims the memory now: a run that does not fit should fail before it starts. */
  memset(fused->start, 0, size * sizeof(double));
  if (method_needs_saved_state(fused->method)) memset(fused->saved, 0, size * sizeof(double));
  return pool_defer(pool, release_vectors, stepper);
}

static Status attach_levels(Pool *mesh_pool, Stepper *stepper) {
  const LocalSettings *settings = &stepper->control.settings.local;
  Grading *grading = &stepper->grading;
  *grading = (Grading){.forecast = {.levels = 1, .stretch = 1, .gain = 1}};
  if (!settings->hindrance)
    TRY(grading_create(mesh_pool, operator_tiled(stepper->op), settings->grading, grading));
  stepper->control.stretch = grading->forecast.stretch;
  stepper->progress.slack = 0;
  stepper->substeps = NULL;
  if (grading->forecast.levels == 1) return STATUS_OK;
  return substeps_create(mesh_pool, &stepper->fused, &stepper->actions, grading,
                         &stepper->substeps);
}

Status stepper_attach(Pool *mesh_pool, Stepper *stepper) {
  MPI_Comm comm = stepper->space->domain->comm;
  TRY_ALL(comm, allocate_states(mesh_pool, stepper));
  TRY_FROM_PETSC(VecCreateMPIWithArray(comm, 1, (PetscInt)stepper->space->size, PETSC_DECIDE,
                                       stepper->state, &stepper->solution));
  TRY_FROM_PETSC(TSSetSolution(stepper->ts, stepper->solution));
  TRY(attach_levels(mesh_pool, stepper));
  if (!stepper->control.settings.implicit) return STATUS_OK;
  return trapezoidal_attach(mesh_pool, operator_feng_lewis(stepper->op), stepper->ts);
}

Actions *stepper_actions(Stepper *stepper) { return &stepper->actions; }
const Progress *stepper_progress(const Stepper *stepper) { return &stepper->progress; }
const char *stepper_method(const Stepper *stepper) { return stepper->choice.name; }

int stepper_stages(const Stepper *stepper) {
  const int usual = 4, listed = stepper->control.settings.method->stage_count;
  return listed > 0 ? listed : usual;
}

void stepper_scale_step(Stepper *stepper, double factor) {
  Progress *progress = &stepper->progress;
  progress->next_step = fmin(factor * progress->next_step, progress->longest_step);
  move_horizon(stepper);
}

const Grading *stepper_grading(const Stepper *stepper) { return &stepper->grading; }
LocalSettings stepper_local_settings(const Stepper *stepper) {
  return stepper->control.settings.local;
}
