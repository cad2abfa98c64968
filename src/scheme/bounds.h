/* While H is 0 at zero gradient, phi stays within the range of its initial and wall data. A
 * high-order scheme overshoots that beside a jump or an obstacle, and H = |grad phi| spreads the
 * overshoot over a whole flat region. So a stabilised run levels any nearly flat cell whose
 * mean leaves the range. */
#ifndef HJDG_SCHEME_BOUNDS_H
#define HJDG_SCHEME_BOUNDS_H

#include "scheme/operator.h"

/* H at zero gradient, if that is one number and some wall has a constant value; else 0. Such a
 * source spares one of the bounds, which is needed where phi jumps at that wall. */
double bounds_constant_source(const Case *problem);

/* Collective. The least and the greatest value, given the measures of the initial state. They are
 * equal if no bounds hold or are needed. */
Status bounds_find(const Operator *op, const double largest[MEASURES], double bounds[2]);

/* After a step with these measures. Drops the bounds once they no longer hold. */
void bounds_keep(const Operator *op, const double largest[MEASURES], double bounds[2],
                 double *state);

#endif
