/* Joins the ranks' lists into one that every rank holds. */
#ifndef HJDG_PARALLEL_GATHER_H
#define HJDG_PARALLEL_GATHER_H

#include "base/pool.h"

#include <mpi.h>

typedef struct {
  size_t count, item_size;
  void *items;
} ItemList;

/* Collective. Sorts the items by their bytes, so that the order does not depend on the ranks. */
Status comm_gather_sorted(Pool *pool, MPI_Comm comm, ItemList own, ItemList *all);

#endif
