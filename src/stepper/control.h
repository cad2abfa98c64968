/* Chooses each step from what the last one measured, and judges whether that one may stand.
 * Everything here is the same on every rank. */
#ifndef HJDG_STEPPER_CONTROL_H
#define HJDG_STEPPER_CONTROL_H

#include "stepper/methods.h"
#include "stepper/stepper.h"

/* After the operator's scales, in Progress.carried. Checkpoints hold them in this order. */
enum {
  CARRIED_BOUND = SCALES,
  CARRIED_LONGEST_STEP,
  CARRIED_BOUNDS,                      /* two */
  CARRIED_HORIZON = CARRIED_BOUNDS + 2 /* of data_limit_horizon */
};

typedef struct {
  const Case *problem;
  const Method *method;
  Stability stability;
  double fixed_step; /* 0: automatic */
} Control;

/* Whether H, the boundary data or the obstacle change with time. */
bool case_is_driven(const Case *problem);

/* Fills `progress` from the measures of the initial state. */
void control_start(const Control *control, const double largest[MEASURES], Progress *progress);

/* Suits the progress of a checkpoint to an end time or a step that may have changed. */
void control_resume(const Control *control, Progress *progress);

/* What |phi| cannot exceed by now, in the exact solution. */
double control_bound(const Progress *progress);

/* Whether phi of this size has broken down. */
bool exceeds_bound(double size, double bound);

/* A step with these measures, over the limit of stability, whatever `cfl` allows. */
double control_overreach(const Control *control, const double largest[MEASURES], double step);

typedef enum {
  VERDICT_ACCEPT,
  VERDICT_RETRY, /* from the same state, with the new next_step */
  VERDICT_NOT_FINITE,
  VERDICT_NOT_ELLIPTIC,
  VERDICT_GROWTH, /* far beyond what the equation allows */
  VERDICT_STALLED /* the step has shrunk to nothing */
} Verdict;

/* Judges a step of length `step`. Updates next_step, and the carried values if it may stand. */
Verdict control_judge(const Control *control, const double largest[MEASURES], double step,
                      Progress *progress);

#endif
