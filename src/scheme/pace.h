/* How quickly the data of a case change with time. Stability alone would let a step pass over an
 * oscillation, a pulse or a switch in t, so the formulas are looked at ahead of the steps. */
#ifndef HJDG_SCHEME_PACE_H
#define HJDG_SCHEME_PACE_H

#include "scheme/operator.h"

typedef struct Pace Pace;

Status pace_create(Pool *pool, OperatorSpec spec, Pace **created);

/* The run at one moment. It is the same on every rank. */
typedef struct {
  double time, step;          /* the step that stability allows */
  double gradient, amplitude; /* the sizes of grad phi and of phi */
} Moment;

/* Collective. The time up to which a step may go without missing a change of the data. It lies a
 * number of steps ahead if they are slow, and is infinite if they do not depend on t. */
double pace_horizon(Pace *pace, Moment now);

#endif
