#include "stepper/actions.h"

#include <math.h>

Status actions_add(Actions *actions, Action action) {
  if (actions->count == MAX_ACTIONS) FAIL(STATUS_SYSTEM, "too many actions; raise MAX_ACTIONS");
  Action *place = actions->items + actions->count++;
  for (; place > actions->items && place[-1].phase > action.phase; place--) *place = place[-1];
  *place = action;
  return STATUS_OK;
}

Status actions_start(const Actions *actions, StepEvent *event) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->start) TRY(action->start(action->context, event));
  return STATUS_OK;
}

Status actions_after_step(const Actions *actions, StepEvent *event) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->after_step) TRY(action->after_step(action->context, event));
  return STATUS_OK;
}

Status actions_restore(const Actions *actions) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->restore) TRY(action->restore(action->context));
  return STATUS_OK;
}

void actions_mark(const Actions *actions) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->mark) action->mark(action->context);
}

Status actions_after_substep(const Actions *actions, const Step *substep) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->after_substep) TRY(action->after_substep(action->context, substep));
  return STATUS_OK;
}

void actions_undo(const Actions *actions) {
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->undo) action->undo(action->context);
}

double actions_next_stop(const Actions *actions, double time) {
  double stop = INFINITY;
  for (const Action *action = actions->items; action < actions->items + actions->count; action++)
    if (action->next_stop) stop = fmin(stop, action->next_stop(action->context, time));
  return stop;
}
