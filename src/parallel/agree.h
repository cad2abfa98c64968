/* Keeps the ranks together when only some of them fail. */
#ifndef HJDG_PARALLEL_AGREE_H
#define HJDG_PARALLEL_AGREE_H

#include "base/file.h"

#include <mpi.h>
#include <stdbool.h>

int comm_rank(MPI_Comm comm);
int comm_size(MPI_Comm comm);

/* Collective. Whether `here` is true on some rank. */
bool comm_any(MPI_Comm comm, bool here);

/* Collective. Gives every rank the status and message of the lowest rank that failed. */
Status comm_first_failure(MPI_Comm comm, Status local);

/* The same, in a form that shows a static analyser that a failure here is never lost. */
static inline Status comm_agree(MPI_Comm comm, Status local) {
  const Status first = comm_first_failure(comm, local);
  return first == STATUS_OK ? local : first;
}

/* As TRY, for a call that does not communicate and may fail on some ranks only. */
#define TRY_ALL(comm, call) TRY(comm_agree((comm), (call)))

/* As TRY_ALL, for a call that only rank 0 makes. */
#define TRY_ON_ROOT(comm, call) TRY_ALL(comm, comm_rank(comm) == 0 ? (call) : STATUS_OK)

/* Collective. MPI_Bcast for any size. */
void comm_broadcast(MPI_Comm comm, int root, void *bytes, size_t size);

/* Collective. Copies rank 0's bytes into the pools of the others. */
Status comm_share_bytes(Pool *pool, MPI_Comm comm, Bytes *bytes);

/* Collective. As file_read, with rank 0 alone touching the file system. */
Status comm_read_file(Pool *pool, MPI_Comm comm, const char *path, size_t limit, Bytes *bytes);

/* Turns a PETSc error code into a status and message. */
Status status_from_petsc(int code);
#define TRY_FROM_PETSC(call) TRY(status_from_petsc((int)(call)))

#endif
