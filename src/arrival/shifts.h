/* Carries the gain of the high-order pass through a cell that keeps its monotone times. */
#ifndef HJDG_ARRIVAL_SHIFTS_H
#define HJDG_ARRIVAL_SHIFTS_H

#include "arrival/terrain.h"

typedef struct {
  double least, greatest;
} Range;

/* Of the values that are finite. Both ends are 0 if none is. */
Range finite_range(int count, const double *values);

/* `shifts[node]` is what the monotone time must gain there, or infinite if that is not known. Every
 * other node gains as much as the monotone update within the cell does, from the nodes before it.
 */
void shifts_carry(const Terrain *terrain, LocalIndex cell, const double *shifts, double *times);

#endif
