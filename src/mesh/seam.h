/* Joins periodic faces, and moves their nodes until they are translates to round-off.
 *
 * Nodes are never merged: on a coarse mesh, distinct edges would then have the same two ends. */
#ifndef HJDG_MESH_SEAM_H
#define HJDG_MESH_SEAM_H

#include "mesh/boundary_faces.h"

typedef struct {
  const BoundaryFace *face;
  LocalIndex partner; /* a slot */
  bool flipped;       /* the map takes the face's start to the partner's start, not to its end */
} FacePair;

typedef struct {
  Pool *pool;
  RawMesh *raw;
  Mesh *mesh;
  int shift_count;
  size_t shift_capacity;
  Point *shifts;          /* the translations so far */
  struct Anchor *anchors; /* by node */
} Seams;

Status seams_create(Pool *pool, RawMesh *raw, Mesh *mesh, Seams *seams);

/* Joins pairs that one map relates, passing over faces that have a neighbour already. */
Status seams_join(Seams *seams, const FacePair *pairs, LocalIndex count);

/* Moves the nodes, once all is joined. */
void seams_snap(const Seams *seams);

#endif
