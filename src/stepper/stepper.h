/* Advances a state in time through PETSc TS, and controls the step. */
#ifndef HJDG_STEPPER_STEPPER_H
#define HJDG_STEPPER_STEPPER_H

#include "scheme/operator.h"

typedef struct Stepper Stepper;

enum { CARRIED_VALUES = 8 };

/* With the state, all that the next step depends on. The same on every rank. */
typedef struct {
  double time;
  double last_step, next_step; /* next_step is before any shortening to land on a time */
  int64_t steps, rejected_steps, rhs_evaluations;
  double carried[CARRIED_VALUES]; /* the operator's global scales; unused ones are 0 */
} Progress;

/* Collective. Reads PETSc's options. The state is undefined until a start or a restore. */
Status stepper_create(Pool *pool, const Case *problem, Operator *op, Stepper **created);

/* Collective. Takes the initial data and chooses the first step, or solves a steady case. */
Status stepper_start(Stepper *stepper);

/* Collective. Continues from `progress`, once the caller has filled the state. */
Status stepper_restore(Stepper *stepper, const Progress *progress);

/* Laid out as operator_space() says. The address never changes. */
double *stepper_state(Stepper *stepper);

/* For a StepHook to read: the state before the step, in the cells that the step may have changed.
 */
double *stepper_previous_state(Stepper *stepper);

const Progress *stepper_progress(const Stepper *stepper);

/* Called on every rank after each accepted step. It must give every rank the same status and the
 * same `*stop`, which ends the advance early. */
typedef Status StepHook(void *context, bool *stop);

typedef struct {
  double until;
  /* Whether to shorten the last step so as to end exactly at `until`. If not, the advance ends
   * before the step that would need it, in a state that a run to any later time passes through. */
  bool land;
  StepHook *after_step; /* may be NULL */
  void *context;
} Advance;

/* Collective. A solution that breaks down is STATUS_BREAKDOWN, with time, place and remedy. */
Status stepper_advance(Stepper *stepper, Advance advance);

/* The name of the time method in use. */
const char *stepper_method(const Stepper *stepper);

#endif
