/* A front that has just left a point source is smaller than a cell, and the scheme cannot follow
 * it. Until it is a few cells wide, phi around it is set to Hopf's formula, with H
 * averaged between the source and each node. That holds only as far out as nothing is in the way:
 * no wall, no obstacle, and no large change of H. */
#ifndef HJDG_SOURCES_YOUNG_FRONT_H
#define HJDG_SOURCES_YOUNG_FRONT_H

#include "edit/sources/point_source.h"

/* Work space. */
typedef struct {
  Pool *pool;
  const Surroundings *around;
  const LaneSet *level; /* unless NULL, by block, the only cells that are set */
  struct NearestFront *entries;
  size_t entry_count, entry_room;
  LocalIndex *entry_of; /* [owned cell]: counted from 1, and 0 for none */
} YoungFronts;

Status young_fronts_create(Pool *mesh_pool, const Surroundings *around, YoungFronts *fronts);

/* Collective. After the step between two times, sets phi to `slope` times the signed distance from
 * the fronts of those sources that were young at the first, and must have been located. */
Status young_fronts_impose(YoungFronts *fronts, int count, const PointSource *sources,
                           const double step[2], double slope, double *state);

#endif
