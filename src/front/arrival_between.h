/* Arrival times between the nodes at which a run records them. */
#ifndef HJDG_FRONT_ARRIVAL_BETWEEN_H
#define HJDG_FRONT_ARRIVAL_BETWEEN_H

#include "front/lagrange.h"

/* Makes of the times at the nodes a quantity that can be evaluated anywhere. It is NAN where the
 * front has not come, which beside the front phi at the time `now` decides. */
Status arrival_between_nodes(Pool *pool, const Basis *basis, Quantity at_nodes, Quantity phi,
                             double now, Quantity *anywhere);

#endif
