/* Points and edges that rank 0 reads, and every rank holds. Both functions are collective. */
#ifndef HJDG_PARALLEL_SHARED_SHAPES_H
#define HJDG_PARALLEL_SHARED_SHAPES_H

#include "gis/shapes.h"

#include <mpi.h>

/* The names stay on rank 0. */
Status shared_points_read(Pool *pool, MPI_Comm comm, DataFile file, Wanted wanted, int dimension,
                          PointList *list);

Status shared_edges_read(Pool *pool, MPI_Comm comm, DataFile file, Wanted wanted, Polygon *edges);

#endif
