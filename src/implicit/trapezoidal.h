/* The trapezoidal rule, with the exact Jacobian, for a second-order equation on an interval. */
#ifndef HJDG_IMPLICIT_TRAPEZOIDAL_H
#define HJDG_IMPLICIT_TRAPEZOIDAL_H

#include "scheme/interval/feng_lewis.h"

#include <petscts.h>

/* Collective. Call it before the options are read. A step whose equations cannot be solved is
 * shortened a few times before TSSolve gives up. */
Status trapezoidal_configure(TS ts);

/* Collective. Gives the TS its Jacobian on the present mesh. */
Status trapezoidal_attach(Pool *mesh_pool, FengLewis *engine, TS ts);

/* After TSSolve: STATUS_BREAKDOWN if it gave up on the step from `time`. */
Status trapezoidal_check(TS ts, double time);

#endif
