/* The times at the nodes in and next to the places where fronts start. */
#ifndef HJDG_ARRIVAL_SEEDS_H
#define HJDG_ARRIVAL_SEEDS_H

#include "arrival/time_field.h"

/* Collective. Also names in each cell the earliest origin that touches it, and samples the medium
 * at the points. Fails for an origin from which no front can start. */
Status seeds_plant(TimeField *field);

/* A region's formula at the nodes of an owned cell, with round-off taken for zero. */
void seeds_sample_region(const Grid *grid, Sampler *region, LocalIndex cell, double *levels);

#endif
