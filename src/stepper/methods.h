/* Runge-Kutta methods in Shu-Osher form, and how long a step each allows. */
#ifndef HJDG_STEPPER_METHODS_H
#define HJDG_STEPPER_METHODS_H

#include "case/case.h"

enum { MOST_STAGES = 10 };

/* With u the stage's input, at `time` as a fraction of the step dt:
 *   u + rate dt L(u) + start (u at the start of the step - u) + saved (the saved state - u) */
typedef struct {
  double time, rate, start, saved;
  bool saves_input;
} MethodStage;

typedef struct {
  const char *name;
  int stage_count; /* 0: only PETSc has this method */
  MethodStage stages[MOST_STAGES];
  double reach;                           /* its longest step for advection, over that of ssp33 */
  double real_extent;                     /* of its stability region, along the negative axis */
  const char *stock_type, *stock_variant; /* PETSc's names for the same method */
} Method;

/* The case's method; `auto` is the one that suits its degree. */
Status method_choose(const Case *problem, const Method **method);

/* With an odd number of stages, the saved state also serves as a second work state. */
bool method_needs_saved_state(const Method *method);

/* The entry for a stock method, or a cautious stand-in without stages. A `stage_count` of 0 matches
 * any. */
const Method *method_matching(const char *type, const char *variant, int stage_count);

#endif
