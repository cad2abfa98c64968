/* The only file that sees PETSc's private headers. */
#include "stepper/fused_ts.h"

#include <petsc/private/tsimpl.h>

static void add_blend(Stage *stage, const double *state, double weight) {
  if (weight == 0) return;
  stage->blend_state[stage->blend_count] = state;
  stage->blend_weight[stage->blend_count++] = weight;
}

/* Stages alternate between the solution and the work state so as to end in the solution. With an
 * odd number of them the first goes to the saved state, which no method needs that early. */
static double *stage_output(const FusedContext *context, int index, double *solution) {
  if ((context->method->stage_count - index) % 2 == 0) return context->work;
  return index == 0 ? context->saved : solution;
}

Status fused_take_stages(const FusedContext *context, double time, double step, double *solution) {
  const Method *method = context->method;
  const double *input = solution;
  for (int index = 0; index < method->stage_count; index++) {
    const MethodStage *recipe = &method->stages[index];
    Stage stage = {.time = time + recipe->time * step,
                   .input = input,
                   .output = stage_output(context, index, solution),
                   .own_weight = 1,
                   .rate_weight = recipe->rate * step,
                   .first = index == 0,
                   .measure = context->measure_every_stage || index == 0 ||
                              index == method->stage_count - 1};
    if (index == 0) stage.input_copy = context->start;
    if (recipe->saves_input && input != context->saved) stage.input_copy = context->saved;
    add_blend(&stage, context->start, recipe->start);
    add_blend(&stage, context->saved, recipe->saved);
    TRY(operator_stage(context->op, &stage));
    if (operator_has_limiter(context->op)) TRY(operator_limit(context->op, stage.output));
    input = stage.output;
  }
  return STATUS_OK;
}

static PetscErrorCode step(TS ts) {
  PetscScalar *solution;
  PetscFunctionBeginUser;
  PetscCall(VecGetArray(ts->vec_sol, &solution));
  const FusedContext *context = ts->data;
  Status status = STATUS_OK;
  if (context->step_locally)
    context->step_locally(context->owner);
  else
    status = fused_take_stages(context, ts->ptime, ts->time_step, solution);
  PetscCall(VecRestoreArray(ts->vec_sol, &solution));
  PetscCheck(status == STATUS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", status_message());
  ts->ptime += ts->time_step;
  PetscFunctionReturn(0);
}

/* From PETSc 3.21 on, TSStep copies the solution before each step, to be able to roll back. The
 * stepper does that itself, so the copy is made the solution, which costs no memory and no time. */
static PetscErrorCode set_up(TS ts) {
  PetscFunctionBeginUser;
#if PETSC_VERSION_GE(3, 21, 0)
  PetscCall(VecDestroy(&ts->vec_sol0));
  PetscCall(PetscObjectReference((PetscObject)ts->vec_sol));
  ts->vec_sol0 = ts->vec_sol;
#else
  (void)ts;
#endif
  PetscFunctionReturn(0);
}

static PetscErrorCode create(TS ts) {
  ts->ops->setup = set_up;
  ts->ops->step = step;
  ts->default_adapt_type = TSADAPTNONE;
  return 0;
}

PetscErrorCode fused_ts_register(void) { return TSRegister(FUSED_TS_TYPE, create); }

void fused_ts_attach(TS ts, FusedContext *context) { ts->data = context; }
