/* Chooses each step from what the last one measured, and judges whether that one may stand.
 * Everything here is the same on every rank. */
#ifndef HJDG_STEPPER_CONTROL_H
#define HJDG_STEPPER_CONTROL_H

#include "scheme/engine.h"
#include "stepper/actions.h"
#include "stepper/local_support.h"
#include "stepper/methods.h"

typedef struct {
  const Method *method;
  double cfl;
  double fixed_step; /* 0: automatic */
  int degree;
  bool implicit;   /* the method is the trapezoidal rule */
  bool may_stop;   /* before the end time, which may then be far off */
  bool stabilised; /* for the advice after a breakdown */
  LocalSettings local;
} StepSettings;

/* Refuses a time method that does not exist. */
Status step_settings(const Case *problem, StepSettings *settings);

typedef struct {
  StepSettings settings; /* as PETSc's options have left them */
  const Equation *equation;
  Stability stability;
  double stretch; /* on the present mesh, as in LevelForecast */
} Control;

/* Fills `progress` from the measures of the initial state. */
void control_start(const Control *control, const double largest[MEASURES], Progress *progress);

/* Suits the progress of a checkpoint to an end time or a step that may have changed. */
void control_resume(const Control *control, Progress *progress);

/* Whether phi of this size has broken down. */
bool exceeds_bound(double size, double bound);

/* A step with these measures, over the limit of stability, whatever `cfl` allows. */
double control_overreach(const Control *control, const double largest[MEASURES], double step);

/* The step that these measures would allow next, however short the last one was. */
double control_allowed_step(const Control *control, const double largest[MEASURES]);

/* In so many steps a front crosses at most one cell. */
int64_t control_steps_per_cell(const Control *control, Shape shape);

/* Shortens an automatic next step for a border that moves, in the units of MEASURE_ADVECTION. */
void control_follow(const Control *control, double advection, Progress *progress);

typedef enum {
  VERDICT_ACCEPT,
  VERDICT_RETRY, /* from the same state, with the new next_step */
  VERDICT_NOT_FINITE,
  VERDICT_NOT_ELLIPTIC,
  VERDICT_GROWTH, /* far beyond what the equation allows */
  VERDICT_STALLED /* the step has shrunk to nothing */
} Verdict;

/* Judges a step of length `step`. Updates next_step, and the scales and the bound if it may stand.
 */
Verdict control_judge(const Control *control, const double largest[MEASURES], double step,
                      Progress *progress);

#endif
