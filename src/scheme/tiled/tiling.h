/* What one tile of cells touches: its faces, its walls and the halo of cells around it. */
#ifndef HJDG_SCHEME_TILING_H
#define HJDG_SCHEME_TILING_H

#include "space/space.h"

/* Side 0 has the lower global id, so that every partition computes a face alike. */
typedef struct {
  Side side[2];
} SidePair;

typedef struct {
  const Space *space;
  LocalIndex first_cell, cell_count;
  int halo_count, face_count, wall_count;
  LocalIndex *halo;
  SidePair *faces, *walls;
  int32_t *place_in_halo; /* over owned cells and ghosts; stale for those outside the halo */
} Tiling;

Status tiling_create(Pool *pool, const Space *space, Tiling *tiling);

/* Makes `tiling` describe tile number `tile`. */
void tiling_select(Tiling *tiling, LocalIndex tile);

bool tiling_holds(const Tiling *tiling, LocalIndex cell);

#endif
