/* Hands rank 0's mesh out to the ranks. */
#ifndef HJDG_PARALLEL_SCATTER_H
#define HJDG_PARALLEL_SCATTER_H

#include "mesh/mesh.h"

#include <mpi.h>

/* Collective. `mesh` is whole on rank 0 and unset elsewhere; it becomes each rank's share, numbered
 * by rank, with all the labels. The `parts` are dealt to the ranks in turn. */
Status mesh_scatter(Pool *pool, MPI_Comm comm, int parts, Mesh *mesh);

/* Points `labels` at a copy of all that they hold, in `pool`. */
Status labels_copy(Pool *pool, Labels *labels);

#endif
