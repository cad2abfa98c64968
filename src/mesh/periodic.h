/* Finds which faces are periodic partners, from a file's copied nodes or from pairs of groups. */
#ifndef HJDG_MESH_PERIODIC_H
#define HJDG_MESH_PERIODIC_H

#include "mesh/edges.h"
#include "mesh/rim.h"

/* Pairs of groups to join, by name or number. */
typedef struct {
  int count;
  const char *(*names)[2];
} GroupPairs;

/* Links the partners in `mesh`, and snaps the nodes of `draft`. */
Status periodic_join(Draft *draft, const EdgeIndex *edges, const Rim *rim, GroupPairs groups,
                     Mesh *mesh);

#endif
