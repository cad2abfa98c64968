/* Where two barriers touch in a point, as the pixels of a slanting road do, the gap has no width.
 */
#ifndef HJDG_ARRIVAL_PINCHES_H
#define HJDG_ARRIVAL_PINCHES_H

#include "arrival/terrain.h"

/* Collective. Closes the edges at each node that has barriers on two sides of it. */
Status pinches_close(Terrain *terrain);

#endif
