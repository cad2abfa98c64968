/* The faces that have one cell before periodic sides are joined, and a search among them. */
#ifndef HJDG_MESH_RIM_H
#define HJDG_MESH_RIM_H

#include "mesh/draft.h"

typedef struct {
  LocalIndex slot;
  Point start, end;
  double slack; /* points closer than this are the same, as far as this face can tell */
} RimFace;

typedef struct {
  LocalIndex count;
  RimFace *faces;
  size_t leaves; /* a power of two */
  Bounds *tree;  /* node i has the children 2i and 2i + 1; face f is node leaves + f */
} Rim;

Status rim_create(Pool *pool, const Draft *draft, const Mesh *mesh, Rim *rim);

typedef Status RimVisitor(const RimFace *face, void *context);

/* Visits every face within its slack of a point or of an anticlockwise triangle, and a few more.
 * Stops at the first failure. */
Status rim_search(const Rim *rim, const Point *corners, int count, RimVisitor *visit,
                  void *context);

#endif
