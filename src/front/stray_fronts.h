/* Watches for a front that appears away from all others. Where H has no source and no data enter,
 * the equation allows none. */
#ifndef HJDG_FRONT_STRAY_FRONTS_H
#define HJDG_FRONT_STRAY_FRONTS_H

#include "front/lagrange.h"
#include "scheme/discretisation.h"

typedef struct StrayFronts StrayFronts;

/* Collective. Takes the fronts of `phi` as given. */
Status stray_fronts_create(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                           StrayFronts **created);

/* Notes the cells that a front first touched in this step. */
void stray_fronts_observe(StrayFronts *strays, const Step *step);

/* For a step from `time` that has been rejected. */
void stray_fronts_forget_after(StrayFronts *strays, double time);

/* Collective. Raises a notice if one was touched before all the cells around it, and sets `found`.
 */
Status stray_fronts_warn(StrayFronts *strays, bool *found);

#endif
