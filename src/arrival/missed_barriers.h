/* The terrain closes in on any barrier that its samples give a hint of. One with sheer sides, as a
 * comparison or a `nearest` raster makes, gives none if it passes between them. */
#ifndef HJDG_ARRIVAL_MISSED_BARRIERS_H
#define HJDG_ARRIVAL_MISSED_BARRIERS_H

#include "arrival/terrain.h"

/* Collective. Follows each thin barrier from cell to cell, from wherever a sample has met it, and
 * closes the edges that it crosses. */
Status follow_thin_barriers(const Terrain *terrain);

/* Collective. Raises a notice if further samples find a barrier or slow strip that is still missed.
 */
void warn_of_missed_barriers(const Terrain *terrain);

#endif
