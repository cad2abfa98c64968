/* Finds the faces of a raw mesh by their nodes, and with that which cells meet. */
#ifndef HJDG_MESH_EDGES_H
#define HJDG_MESH_EDGES_H

#include "mesh/raw_mesh.h"

typedef struct {
  LocalIndex *first; /* [node_count + 1] into `entries`, by the lower node of a face */
  uint64_t *entries; /* sorted pairs of the higher node and the slot */
} EdgeIndex;

/* First merges the triangles that are listed more than once, as format 2.2 lists those that lie
 * in several groups. */
Status edges_index(Pool *pool, RawMesh *raw, EdgeIndex *index);

/* A slot whose face joins the two nodes, or NOT_FOUND. */
LocalIndex edges_find(const EdgeIndex *index, LocalIndex a, LocalIndex b);

/* Fills the neighbours. Refuses an edge with three cells, or with two on one side. */
Status edges_connect(const RawMesh *raw, const EdgeIndex *index, Mesh *mesh);

#endif
