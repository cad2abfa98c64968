#include "solver/actions.h"

#include "scheme/band/band.h"
#include "scheme/safeguard/safeguard.h"

static Status start_safeguard(void *safeguard, StepEvent *event) {
  return safeguard_start(safeguard, event->step.after.values);
}

/* The safeguard must not hide a step that is too long. */
static Status apply_safeguard(void *safeguard, StepEvent *event) {
  if (event->in_substeps) return STATUS_OK;
  const Step *step = &event->step;
  const bool alone = safeguard_stands_alone(safeguard);
  event->hides_instability = alone && event->largest[MEASURE_SUSPECT] > 0;
  if (event->overreach > (alone ? UNSAFE_OVERREACH : 1)) {
    safeguard_skip(safeguard);
    return STATUS_OK;
  }
  return safeguard_apply(safeguard, step->start, event->progress->last_step, step->before.values,
                         step->after.values);
}

static Status restore_safeguard(void *safeguard) {
  safeguard_restore(safeguard);
  return STATUS_OK;
}

static Status move_band_if_due(void *context, StepEvent *event) {
  const Solver *solver = context;
  const Progress *progress = event->progress;
  Band *band = operator_band(solver->op);
  double *state = event->step.after.values;
  if (event->crossed_cell || event->opens_band || band_is_open(band))
    TRY(band_move(band, progress->time, progress->bound, event->held, state));
  return event->opens_band ? band_open(band, state) : STATUS_OK;
}

static Status restore_band(void *context) {
  const Solver *solver = context;
  return band_restore(operator_band(solver->op), solver_phi(solver)->values);
}

Status solver_add_actions(Solver *solver) {
  Actions *actions = stepper_actions(solver->stepper);
  Safeguard *safeguard = operator_safeguard(solver->op);
  if (safeguard)
    TRY(actions_add(actions,
                    (Action){.phase = PHASE_CORRECT,
                             .context = safeguard,
                             .start = solver->problem.initial != EXPR_NONE ? start_safeguard : NULL,
                             .after_step = apply_safeguard,
                             .restore = restore_safeguard}));
  if (operator_band(solver->op))
    TRY(actions_add(actions, (Action){.phase = PHASE_PREPARE,
                                      .context = solver,
                                      .start = move_band_if_due,
                                      .after_step = move_band_if_due,
                                      .restore = restore_band}));
  return STATUS_OK;
}
