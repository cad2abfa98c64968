/* Solves H = 0 for a second-order equation on an interval. */
#ifndef HJDG_IMPLICIT_STEADY_H
#define HJDG_IMPLICIT_STEADY_H

#include "scheme/operator.h"

/* Collective. Finding no root, or one at which H is not elliptic, is STATUS_BREAKDOWN. */
Status steady_solve(const Case *problem, Operator *op, double *state);

#endif
