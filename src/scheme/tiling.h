/* What one tile of cells touches: its faces, its walls and the rim of cells around it. */
#ifndef HJDG_SCHEME_TILING_H
#define HJDG_SCHEME_TILING_H

#include "scheme/space.h"

typedef struct {
  LocalIndex cell; /* NO_NEIGHBOUR outside a wall */
  int face;
} Side;

/* Side 0 has the lower global id, so that every partition computes a face alike. */
typedef struct {
  Side side[2];
} SidePair;

typedef struct {
  const Space *space;
  LocalIndex first_cell, cell_count;
  int rim_count, face_count, wall_count;
  LocalIndex *rim;
  SidePair *faces, *walls;
  int32_t *place_in_rim; /* over owned cells and ghosts; stale for those outside the rim */
} Tiling;

Status tiling_create(Pool *pool, const Space *space, Tiling *tiling);

/* Makes `tiling` describe tile number `tile`. */
void tiling_select(Tiling *tiling, LocalIndex tile);

bool tiling_holds(const Tiling *tiling, LocalIndex cell);

/* The shape of a face, from one of its cells. */
typedef struct {
  Point normal;  /* outward, of unit length */
  double length; /* 1 on an interval */
  double height; /* |cell| / |face| */
} FaceShape;

FaceShape face_shape(const Domain *domain, Side side);

/* The point a fraction `along` of the way along a face. */
Point face_point(const Domain *domain, Side side, double along);

#endif
