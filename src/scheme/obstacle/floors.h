/* A lower bound on phi in each cell, by the comparison principle.
 *
 * An obstacle keeps a corner of phi sharp, beside which the scheme undershoots for as long as the
 * run lasts. With H = |grad phi| that would lower a whole region that the obstacle shuts off, at a
 * rate that refinement does not reduce, until a front appears behind the obstacle. But phi can only
 * fall to a level that reaches it from a neighbour, over the obstacle on the face between them. */
#ifndef HJDG_SCHEME_FLOORS_H
#define HJDG_SCHEME_FLOORS_H

#include "scheme/operator.h"

typedef struct Floors Floors;

/* Collective. Gives NULL unless the run has an obstacle, viscosity and a convex H of first order.
 * With another H a level can travel faster than the speeds that a step measures. */
Status floors_create(Pool *pool, Operator *op, Floors **created);

/* Collective. After a step with these measures. A cell whose mean has fallen through its floor
 * is levelled there. */
Status floors_keep(Floors *floors, const double largest[MEASURES], double step, double *state);

/* For a cell that has been given new values. */
void floors_forget(Floors *floors, LocalIndex cell);

#endif
