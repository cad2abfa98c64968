/* How quickly the data of a case change with time. Stability alone would let a step pass over an
 * oscillation, a pulse or a switch in t, so the formulas are looked at ahead of the steps. */
#ifndef HJDG_STEPPER_DATA_LIMIT_H
#define HJDG_STEPPER_DATA_LIMIT_H

#include "scheme/discretisation.h"

typedef struct DataLimit DataLimit;

/* The places at which it looks are taken from the first mesh, and kept on all later ones. */
Status data_limit_create(Pool *pool, Discretisation on, double cfl, DataLimit **created);

/* The run at one moment. It is the same on every rank. */
typedef struct {
  double time, step;          /* the step that stability allows */
  double gradient, amplitude; /* the sizes of grad phi and of phi */
} Moment;

/* Collective. The time up to which a step may go without missing a change of the data. It lies a
 * number of steps ahead if they are slow, and is infinite if they do not depend on t. */
double data_limit_horizon(DataLimit *limit, Moment now);

#endif
