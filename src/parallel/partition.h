/* Cuts a whole mesh into parts with METIS. Needs no MPI. */
#ifndef HJDG_PARALLEL_PARTITION_H
#define HJDG_PARALLEL_PARTITION_H

#include "mesh/mesh.h"

/* Gives each cell a `part` from 0 to `parts` - 1, the same on every call. Periodic neighbours count
 * as neighbours. With fewer cells than parts, some parts are empty. */
Status mesh_partition(const Mesh *mesh, int parts, int *part);

#endif
