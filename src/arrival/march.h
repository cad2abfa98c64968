/* The monotone pass: the time at a node is the least, over the subcells around it, of the time on
 * the opposite edge plus that of travel from there (Bornemann and Rasch 2006).
 *
 * Nodes are settled in about the order of their times, as in fast marching. On obtuse cells and in
 * anisotropic media a node can depend on a later one; it is then settled again. */
#ifndef HJDG_ARRIVAL_MARCH_H
#define HJDG_ARRIVAL_MARCH_H

#include "arrival/terrain.h"

/* Collective. `times[cell][node of the cell]` holds the times at which fronts start, infinite for
 * none, and receives those at which they arrive. */
Status march(const Terrain *terrain, double *times);

#endif
