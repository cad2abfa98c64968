/* Gmsh numbers cells and nodes in no spatial order, so every later pass would miss the cache. */
#ifndef HJDG_MESH_LOCALITY_H
#define HJDG_MESH_LOCALITY_H

#include "mesh/raw_mesh.h"

/* Sorts the nodes along a Hilbert curve, and the cells by their lowest node. */
Status raw_mesh_sort(RawMesh *raw);

#endif
