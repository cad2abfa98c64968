#include "parallel/gather.h"

#include "parallel/agree.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static int by_bytes(const void *first, const void *second, void *size) {
  return memcmp(first, second, *(const size_t *)size);
}

static Status make_room(Pool *pool, Pool *scratch, int ranks, ItemList *all, int **counts) {
  if (all->count > INT_MAX)
    FAIL(STATUS_INPUT, "%zu items are too many to share among ranks; use a coarser mesh",
         all->count);
  ALLOCATE(scratch, *counts, 2 * ranks);
  all->items = pool_allocate(pool, all->count, all->item_size);
  return all->items ? STATUS_OK : STATUS_SYSTEM;
}

Status comm_gather_sorted(Pool *pool, MPI_Comm comm, ItemList own, ItemList *all) {
  SCRATCH(scratch);
  const int ranks = comm_size(comm), count = (int)own.count;
  uint64_t total = own.count;
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, comm);
  *all = (ItemList){.count = total, .item_size = own.item_size};
  int *counts = NULL;
  const Status made = make_room(pool, &scratch, ranks, all, &counts);
  TRY_ALL(comm, made);
  TRY(made);
  int *offsets = counts + ranks;
  MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, comm);
  for (int rank = 1; rank < ranks; rank++) offsets[rank] = offsets[rank - 1] + counts[rank - 1];
  MPI_Datatype item;
  MPI_Type_contiguous((int)own.item_size, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Allgatherv(own.items, count, item, all->items, counts, offsets, item, comm);
  MPI_Type_free(&item);
  qsort_r(all->items, all->count, all->item_size, by_bytes, &all->item_size);
  return STATUS_OK;
}
