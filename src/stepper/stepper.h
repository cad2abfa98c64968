/* Advances an operator's phi in time through PETSc TS, and controls the step. */
#ifndef HJDG_STEPPER_STEPPER_H
#define HJDG_STEPPER_STEPPER_H

#include "operator/operator.h"
#include "scheme/levels/grading.h"
#include "stepper/control.h"

typedef struct Stepper Stepper;

/* Collective. Reads PETSc's options. */
Status stepper_create(Pool *pool, StepSettings settings, Operator *op, Stepper **created);

/* Collective. Follows operator_attach, on each mesh. The progress stays as it is. */
Status stepper_attach(Pool *mesh_pool, Stepper *stepper);

/* The list that follows each accepted step, for the caller to add to. */
Actions *stepper_actions(Stepper *stepper);

/* Collective. Chooses the first step and starts the actions, once phi holds the initial data. */
Status stepper_start(Stepper *stepper);

/* Collective. Continues from a checkpoint's `progress`, once the cell fields are filled. */
Status stepper_restore(Stepper *stepper, const Progress *progress);

typedef struct {
  double until;
  /* Whether to shorten the last step so as to end exactly at `until`. If not, the advance ends
   * before the step that would need it, in a state that a run to any later time passes through. */
  bool land;
  int64_t last_step; /* if not 0, it also ends once the progress counts so many steps */
} Advance;

/* Collective. An action may end it early. A solution that breaks down is STATUS_BREAKDOWN, with
 * time, place and remedy. */
Status stepper_advance(Stepper *stepper, Advance advance);

const Progress *stepper_progress(const Stepper *stepper);

/* Collective. For a new mesh, whose thinnest cell is `factor` times as thick as the last one's. */
void stepper_scale_step(Stepper *stepper, double factor);

/* The evaluations of L in a step. */
int stepper_stages(const Stepper *stepper);

/* The name of the time method in use. */
const char *stepper_method(const Stepper *stepper);

/* The local steps on the present mesh. There are none with fewer than two levels. */
const Grading *stepper_grading(const Stepper *stepper);

/* As PETSc's options have left them. */
LocalSettings stepper_local_settings(const Stepper *stepper);

#endif
