/* Sends runs of an array to other ranks, when both sides know how long the runs are. */
#ifndef HJDG_FOREST_SHUFFLE_H
#define HJDG_FOREST_SHUFFLE_H

#include "base/pool.h"
#include "base/types.h"

#include <mpi.h>

typedef struct {
  MPI_Comm comm;
  int ranks;
  LocalIndex *sent, *received; /* [rank]: counts of items, which lie in the order of the ranks */
  MPI_Request *requests;
} Shuffle;

/* Not collective. The counts are 0. */
Status shuffle_create(Pool *pool, MPI_Comm comm, Shuffle *shuffle);

/* Collective, but only ranks that share items wait for each other. */
void shuffle_run(const Shuffle *shuffle, size_t item_size, const void *from, void *to);

/* The way back. */
static inline Shuffle shuffle_reversed(const Shuffle *shuffle) {
  return (Shuffle){shuffle->comm, shuffle->ranks, shuffle->received, shuffle->sent,
                   shuffle->requests};
}

#endif
