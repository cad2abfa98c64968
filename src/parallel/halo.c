#include "parallel/halo.h"

#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

typedef struct HaloTransfer {
  MPI_Comm comm;
  const HaloPattern *pattern;
  LocalIndex ghosts;
  MPI_Datatype cell;
} HaloTransfer;

static void free_type(void *transfer) { MPI_Type_free(&((HaloTransfer *)transfer)->cell); }

static Status allocate_halo(Pool *pool, HaloTransfer transfer, Halo *halo) {
  ALLOCATE(pool, halo->outgoing, (size_t)halo->shared_count * halo->width);
  ALLOCATE(pool, halo->ghost, (size_t)transfer.ghosts * halo->width);
  ALLOCATE(pool, halo->transfer, 1);
  *halo->transfer = transfer;
  MPI_Type_contiguous(halo->width, MPI_DOUBLE, &halo->transfer->cell);
  MPI_Type_commit(&halo->transfer->cell);
  return pool_defer(pool, free_type, halo->transfer);
}

static Status create_for(Pool *pool, HaloTransfer transfer, int width, Halo *halo) {
  const HaloPattern *pattern = transfer.pattern;
  *halo = (Halo){.width = width, .shared_count = pattern->shared_count, .shared = pattern->shared};
  return comm_agree(transfer.comm, allocate_halo(pool, transfer, halo));
}

Status halo_create(Pool *pool, const Domain *domain, int width, Halo *halo) {
  const HaloTransfer transfer = {
      .comm = domain->comm, .pattern = domain->halo_pattern, .ghosts = domain->ghosts};
  return create_for(pool, transfer, width, halo);
}

Status halo_part(Pool *pool, const Halo *whole, const bool *held, Halo *part) {
  HaloTransfer transfer = *whole->transfer;
  HaloPattern *pattern = NULL;
  TRY(halo_pattern_part(pool, transfer.comm, transfer.pattern, held, &pattern));
  transfer.pattern = pattern;
  return create_for(pool, transfer, whole->width, part);
}

/* An exchange of nothing would still cost as much as a few dozen cells. */
static bool is_idle(const Halo *halo) { return halo->transfer->pattern->empty; }

Status halo_begin(Halo *halo) {
  if (is_idle(halo)) return STATUS_OK;
  return status_from_petsc(PetscSFBcastBegin(halo->transfer->pattern->forest, halo->transfer->cell,
                                             halo->outgoing, halo->ghost, MPI_REPLACE));
}

Status halo_end(Halo *halo) {
  if (is_idle(halo)) return STATUS_OK;
  return status_from_petsc(PetscSFBcastEnd(halo->transfer->pattern->forest, halo->transfer->cell,
                                           halo->outgoing, halo->ghost, MPI_REPLACE));
}
