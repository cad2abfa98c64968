/* Gmsh numbers cells and nodes in no spatial order, so every later pass would miss the cache. */
#ifndef HJDG_MESH_LOCALITY_H
#define HJDG_MESH_LOCALITY_H

#include "mesh/draft.h"

/* Sorts the nodes along a Hilbert curve, and the cells by their lowest node. */
Status draft_sort(Draft *draft);

#endif
