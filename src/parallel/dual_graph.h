/* Which cells meet, in the compressed rows that METIS takes: no loops, and no edge twice. */
#ifndef HJDG_PARALLEL_DUAL_GRAPH_H
#define HJDG_PARALLEL_DUAL_GRAPH_H

#include "mesh/mesh.h"

#include <metis.h>

typedef struct {
  idx_t vertices;
  idx_t *cells;            /* [vertex]: how many it stands for */
  idx_t *first;            /* [vertices + 1] into the next two */
  idx_t *adjacent, *faces; /* a vertex, and how many faces lead to it */
} DualGraph;

/* A vertex is one cell or, if `bunched`, a cell with those of its neighbours that no earlier vertex
 * took. Fills `vertex_of` by cell. */
Status dual_graph_create(Pool *pool, const Mesh *mesh, bool bunched, int *vertex_of,
                         DualGraph *graph);

#endif
