#include "parallel/halo.h"

#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

typedef struct HaloTransfer {
  PetscSF forest;
  MPI_Datatype cell;
} HaloTransfer;

static void free_type(void *transfer) { MPI_Type_free(&((HaloTransfer *)transfer)->cell); }

static Status allocate_halo(Pool *pool, const Domain *domain, Halo *halo) {
  ALLOCATE(pool, halo->outgoing, (size_t)halo->shared_count * halo->width);
  ALLOCATE(pool, halo->ghost, (size_t)domain->ghosts * halo->width);
  ALLOCATE(pool, halo->transfer, 1);
  halo->transfer->forest = domain->halo_pattern->forest;
  MPI_Type_contiguous(halo->width, MPI_DOUBLE, &halo->transfer->cell);
  MPI_Type_commit(&halo->transfer->cell);
  return pool_defer(pool, free_type, halo->transfer);
}

Status halo_create(Pool *pool, const Domain *domain, int width, Halo *halo) {
  const HaloPattern *pattern = domain->halo_pattern;
  *halo = (Halo){.width = width, .shared_count = pattern->shared_count, .shared = pattern->shared};
  return comm_agree(domain->comm, allocate_halo(pool, domain, halo));
}

Status halo_begin(Halo *halo) {
  return status_from_petsc(PetscSFBcastBegin(halo->transfer->forest, halo->transfer->cell,
                                             halo->outgoing, halo->ghost, MPI_REPLACE));
}

Status halo_end(Halo *halo) {
  return status_from_petsc(PetscSFBcastEnd(halo->transfer->forest, halo->transfer->cell,
                                           halo->outgoing, halo->ghost, MPI_REPLACE));
}
