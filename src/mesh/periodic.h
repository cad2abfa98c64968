/* Finds which faces are periodic partners, from a file's copied nodes or from pairs of groups. */
#ifndef HJDG_MESH_PERIODIC_H
#define HJDG_MESH_PERIODIC_H

#include "mesh/boundary_faces.h"
#include "mesh/edges.h"

/* Pairs of groups to join, by name or number. */
typedef struct {
  int count;
  const char *(*names)[2];
} GroupPairs;

/* Links the partners in `mesh`, and snaps the nodes of `raw`. */
Status periodic_join(RawMesh *raw, const EdgeIndex *edges, const BoundaryFaces *boundary,
                     GroupPairs groups, Mesh *mesh);

#endif
