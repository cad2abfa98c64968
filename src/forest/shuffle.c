#include "forest/shuffle.h"

#include "parallel/agree.h"

enum { SHUFFLE_TAG = 1 };

Status shuffle_create(Pool *pool, MPI_Comm comm, Shuffle *shuffle) {
  *shuffle = (Shuffle){.comm = comm, .ranks = comm_size(comm)};
  ALLOCATE(pool, shuffle->sent, shuffle->ranks);
  ALLOCATE(pool, shuffle->received, shuffle->ranks);
  shuffle->requests = pool_allocate(pool, 2 * (size_t)shuffle->ranks, sizeof(MPI_Request));
  return shuffle->requests ? STATUS_OK : STATUS_SYSTEM;
}

void shuffle_run(const Shuffle *shuffle, size_t item_size, const void *from, void *to) {
  if (item_size == 0) return;
  MPI_Datatype item;
  MPI_Type_contiguous((int)item_size, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  int pending = 0;
  size_t sent = 0, received = 0;
  for (int rank = 0; rank < shuffle->ranks; rank++) {
    if (shuffle->received[rank] > 0)
      MPI_Irecv((char *)to + received * item_size, shuffle->received[rank], item, rank, SHUFFLE_TAG,
                shuffle->comm, shuffle->requests + pending++);
    if (shuffle->sent[rank] > 0)
      MPI_Isend((const char *)from + sent * item_size, shuffle->sent[rank], item, rank, SHUFFLE_TAG,
                shuffle->comm, shuffle->requests + pending++);
    received += shuffle->received[rank];
    sent += shuffle->sent[rank];
  }
  MPI_Waitall(pending, shuffle->requests, MPI_STATUSES_IGNORE);
  MPI_Type_free(&item);
}
