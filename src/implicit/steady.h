/* Solves H = 0 for a second-order equation on an interval. */
#ifndef HJDG_IMPLICIT_STEADY_H
#define HJDG_IMPLICIT_STEADY_H

#include "scheme/interval/line.h"

/* Collective. Starts from `state` if the equation has initial data. Finding no root, or one at
 * which H is not elliptic, is STATUS_BREAKDOWN. */
Status steady_solve(Line *line, SteadySolver solver, double *state);

#endif
