/* The first pass: fragments send each other the times on their sides, in about the order in which
 * the front comes, as in fast marching. A fragment uses only what has come in, and is solved again
 * whenever something earlier does. So the order decides the cost, but not the result. */
#ifndef HJDG_ARRIVAL_MARCH_MARCH_H
#define HJDG_ARRIVAL_MARCH_MARCH_H

#include "arrival/march/profile.h"

/* Collective. Fills the inflows of a mosaic whose seeds are planted. */
Status march(Inflows *inflows);

#endif
