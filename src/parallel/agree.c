#include "parallel/agree.h"

#include <limits.h>
#include <petscsys.h>
#include <stdint.h>
#include <stdio.h>

int comm_rank(MPI_Comm comm) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank;
}

int comm_size(MPI_Comm comm) {
  int size = 1;
  MPI_Comm_size(comm, &size);
  return size;
}

bool comm_any(MPI_Comm comm, bool here) {
  MPI_Allreduce(MPI_IN_PLACE, &here, 1, MPI_C_BOOL, MPI_LOR, comm);
  return here;
}

Status comm_first_failure(MPI_Comm comm, Status local) {
  int first = local == STATUS_OK ? INT_MAX : comm_rank(comm);
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == INT_MAX) return local;
  struct {
    Status status;
    char message[MESSAGE_SIZE];
  } failure = {.status = local};
  snprintf(failure.message, sizeof failure.message, "%s", status_message());
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, comm);
  FAIL(failure.status, "%s", failure.message);
}

static Status make_room(Pool *pool, size_t size, Bytes *bytes) {
  bytes->size = size;
  ALLOCATE(pool, bytes->data, size + 1);
  return STATUS_OK;
}

void comm_broadcast(MPI_Comm comm, int root, void *bytes, size_t size) {
  const size_t chunk = (size_t)1 << 30; /* MPI counts are ints */
  for (size_t done = 0; done < size; done += chunk)
    MPI_Bcast((char *)bytes + done, (int)(size - done < chunk ? size - done : chunk), MPI_BYTE,
              root, comm);
}

Status comm_share_bytes(Pool *pool, MPI_Comm comm, Bytes *bytes) {
  uint64_t size = comm_rank(comm) == 0 ? bytes->size : 0;
  MPI_Bcast(&size, 1, MPI_UINT64_T, 0, comm);
  TRY_ALL(comm, comm_rank(comm) == 0 ? STATUS_OK : make_room(pool, size, bytes));
  comm_broadcast(comm, 0, bytes->data, size);
  return STATUS_OK;
}

Status comm_read_file(Pool *pool, MPI_Comm comm, const char *path, size_t limit, Bytes *bytes) {
  TRY_ON_ROOT(comm, file_read(pool, path, limit, bytes));
  return comm_share_bytes(pool, comm, bytes);
}

Status status_from_petsc(int code) {
  if (code == 0) return STATUS_OK;
  const char *kind = NULL, *detail = NULL;
  (void)PetscErrorMessage(code, &kind, (void *)&detail); /* it lacks `const` before PETSc 3.25 */
  const char *text = detail && *detail ? detail : kind ? kind : "unknown error";
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_USER ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG)
    FAIL(STATUS_INPUT, "PETSc: %s; check the PETSc options", text);
  FAIL(STATUS_SYSTEM, "PETSc: %s", text);
}
