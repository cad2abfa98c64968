#include "parallel/shared_shapes.h"

#include "parallel/agree.h"

/* `array` is the address of a pointer to `size` bytes on rank 0. */
static Status share(Pool *pool, MPI_Comm comm, void *array, size_t size) {
  Bytes bytes = {.size = size};
  memcpy(&bytes.data, array, sizeof bytes.data);
  TRY(comm_share_bytes(pool, comm, &bytes));
  memcpy(array, &bytes.data, sizeof bytes.data);
  return STATUS_OK;
}

Status shared_points_read(Pool *pool, MPI_Comm comm, DataFile file, Wanted wanted, int dimension,
                          PointList *list) {
  *list = (PointList){0};
  TRY_ON_ROOT(comm, shapes_read_points(pool, file, wanted, dimension, list));
  MPI_Bcast(&list->count, 1, MPI_INT, 0, comm);
  const size_t count = (size_t)list->count;
  TRY(share(pool, comm, &list->points, count * sizeof *list->points));
  TRY(share(pool, comm, &list->lines, count * sizeof *list->lines));
  if (wanted != WANT_TIMED_POINTS) return STATUS_OK;
  return share(pool, comm, &list->times, count * sizeof *list->times);
}

Status shared_edges_read(Pool *pool, MPI_Comm comm, DataFile file, Wanted wanted, Polygon *edges) {
  *edges = (Polygon){0};
  TRY_ON_ROOT(comm, shapes_read_edges(pool, file, wanted, 0, edges));
  MPI_Bcast(&edges->count, 1, MPI_INT, 0, comm);
  return share(pool, comm, &edges->edges, (size_t)edges->count * sizeof *edges->edges);
}
