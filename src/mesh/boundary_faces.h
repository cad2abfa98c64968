/* The faces that have one cell before periodic sides are joined, and a search among them. */
#ifndef HJDG_MESH_BOUNDARY_FACES_H
#define HJDG_MESH_BOUNDARY_FACES_H

#include "mesh/raw_mesh.h"

typedef struct {
  LocalIndex slot;
  Point start, end;
  double slack; /* points closer than this are the same, as far as this face can tell */
} BoundaryFace;

typedef struct {
  LocalIndex count;
  BoundaryFace *faces;
  size_t leaves; /* a power of two */
  Bounds *tree;  /* node i has the children 2i and 2i + 1; face f is node leaves + f */
} BoundaryFaces;

Status boundary_faces_create(Pool *pool, const RawMesh *raw, const Mesh *mesh,
                             BoundaryFaces *boundary);

typedef Status BoundaryVisitor(const BoundaryFace *face, void *context);

/* Visits every face within its slack of a point or of an anticlockwise triangle, and a few more.
 * Stops at the first failure. */
Status boundary_faces_search(const BoundaryFaces *boundary, const Point *corners, int count,
                             BoundaryVisitor *visit, void *context);

#endif
