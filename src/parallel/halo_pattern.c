#include "parallel/halo_pattern.h"

#include "parallel/agree.h"

#include <string.h>

static void destroy_forest(void *forest) { PetscSFDestroy(&(PetscSF){forest}); }

/* By default, up to 1,024 ranks find who reads from them by reducing an array over all ranks. The
 * non-blocking barrier costs a rank only its neighbours. The choice is global, so put it back. */
static Status set_up_forest(MPI_Comm comm, PetscSF forest) {
  PetscBuildTwoSidedType before;
  TRY_FROM_PETSC(PetscCommBuildTwoSidedGetType(comm, &before));
#if defined(PETSC_HAVE_MPI_NONBLOCKING_COLLECTIVES)
  TRY_FROM_PETSC(PetscCommBuildTwoSidedSetType(comm, PETSC_BUILDTWOSIDED_IBARRIER));
#endif
  const Status status = status_from_petsc(PetscSFSetUp(forest));
  TRY_FROM_PETSC(PetscCommBuildTwoSidedSetType(comm, before));
  return status;
}

typedef struct {
  LocalIndex count;
  PetscInt *ghosts; /* NULL: the first `count` */
  PetscSFNode *sources;
} Leaves;

static Status plant_forest(Pool *pool, MPI_Comm comm, LocalIndex roots, Leaves leaves,
                           PetscSF *forest) {
  TRY_FROM_PETSC(PetscSFCreate(comm, forest));
  TRY_ALL(comm, pool_defer(pool, destroy_forest, *forest));
  TRY_ALL(comm,
          status_from_petsc(PetscSFSetGraph(*forest, roots, leaves.count, leaves.ghosts,
                                            PETSC_COPY_VALUES, leaves.sources, PETSC_COPY_VALUES)));
  return set_up_forest(comm, *forest);
}

/* It has a leaf for each of the domain's ghosts. */
static Status create_forest(Pool *pool, const Domain *domain, LocalIndex roots,
                            PetscSFNode *sources, PetscSF *forest) {
  return plant_forest(pool, domain->comm, roots, (Leaves){domain->ghosts, NULL, sources}, forest);
}

static Status broadcast(PetscSF forest, size_t size, const void *roots, void *leaves) {
  MPI_Datatype unit;
  MPI_Type_contiguous((int)size, MPI_BYTE, &unit);
  MPI_Type_commit(&unit);
  PetscErrorCode error = PetscSFBcastBegin(forest, unit, roots, leaves, MPI_REPLACE);
  if (!error) error = PetscSFBcastEnd(forest, unit, roots, leaves, MPI_REPLACE);
  MPI_Type_free(&unit);
  return status_from_petsc(error);
}

/* `places` gives, by a shared cell's unsorted index, this rank and its place in the list. */
static Status list_shared(Pool *pool, Pool *scratch, const PetscInt *readers,
                          const LocalIndex *order, Domain *domain, PetscSFNode **places) {
  HaloPattern *pattern;
  ALLOCATE(pool, pattern, 1);
  domain->halo_pattern = pattern;
  LocalIndex count = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) count += readers[cell] > 0;
  ALLOCATE(pool, pattern->shared, count);
  ALLOCATE(scratch, *places, domain->owned);
  const int rank = comm_rank(domain->comm);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    if (readers[order[cell]] == 0) continue;
    (*places)[order[cell]] = (PetscSFNode){.rank = rank, .index = pattern->shared_count};
    pattern->shared[pattern->shared_count++] = cell;
  }
  return STATUS_OK;
}

Status halo_pattern_create(Pool *pool, PetscSFNode *sources, const LocalIndex *order,
                           Domain *domain) {
  SCRATCH(scratch);
  PetscSF unsorted;
  const PetscInt *readers;
  PetscSFNode *places = NULL;
  TRY(create_forest(&scratch, domain, domain->owned, sources, &unsorted));
  TRY_FROM_PETSC(PetscSFComputeDegreeBegin(unsorted, &readers));
  TRY_FROM_PETSC(PetscSFComputeDegreeEnd(unsorted, &readers));
  TRY_ALL(domain->comm, list_shared(pool, &scratch, readers, order, domain, &places));
  TRY(broadcast(unsorted, sizeof *places, places, sources));
  HaloPattern *pattern = domain->halo_pattern;
  return create_forest(pool, domain, pattern->shared_count, sources, &pattern->forest);
}

/* `places` gives, by a shared cell of the whole, this rank and its place in the part, or -1. */
static Status list_held(Pool *pool, MPI_Comm comm, const HaloPattern *whole, const bool *held,
                        PetscSFNode *places, HaloPattern **part) {
  ALLOCATE(pool, *part, 1);
  ALLOCATE(pool, (*part)->shared, whole->shared_count);
  const int rank = comm_rank(comm);
  for (LocalIndex i = 0; i < whole->shared_count; i++) {
    const LocalIndex cell = whole->shared[i];
    places[i] = (PetscSFNode){.rank = rank, .index = held[cell] ? (*part)->shared_count : -1};
    if (held[cell]) (*part)->shared[(*part)->shared_count++] = cell;
  }
  return STATUS_OK;
}

static Status begin_part(Pool *pool, Pool *scratch, MPI_Comm comm, const HaloPattern *whole,
                         const bool *held, HaloPattern **part, PetscSFNode **places,
                         Leaves *leaves) {
  PetscInt ghosts;
  TRY_FROM_PETSC(PetscSFGetGraph(whole->forest, NULL, &ghosts, NULL, NULL));
  leaves->count = (LocalIndex)ghosts;
  ALLOCATE(scratch, leaves->ghosts, ghosts);
  ALLOCATE(scratch, leaves->sources, ghosts);
  ALLOCATE(scratch, *places, whole->shared_count);
  return list_held(pool, comm, whole, held, *places, part);
}

Status halo_pattern_part(Pool *pool, MPI_Comm comm, const HaloPattern *whole, const bool *held,
                         HaloPattern **part) {
  SCRATCH(scratch);
  PetscSFNode *places = NULL;
  Leaves all = {0};
  const Status begun = begin_part(pool, &scratch, comm, whole, held, part, &places, &all);
  TRY_ALL(comm, begun);
  TRY(begun);
  TRY(broadcast(whole->forest, sizeof *places, places, all.sources));
  Leaves kept = {0, all.ghosts, all.sources};
  for (LocalIndex ghost = 0; ghost < all.count; ghost++) {
    if (all.sources[ghost].index < 0) continue;
    kept.ghosts[kept.count] = ghost;
    kept.sources[kept.count++] = all.sources[ghost];
  }
  (*part)->empty = !comm_any(comm, kept.count > 0);
  return (*part)->empty ? STATUS_OK
                        : plant_forest(pool, comm, (*part)->shared_count, kept, &(*part)->forest);
}

static Status pack_shared(Pool *pool, const HaloPattern *pattern, const char *array,
                          size_t cell_size, char **packed) {
  ALLOCATE(pool, *packed, pattern->shared_count * cell_size);
  for (LocalIndex i = 0; i < pattern->shared_count; i++)
    memcpy(*packed + i * cell_size, array + pattern->shared[i] * cell_size, cell_size);
  return STATUS_OK;
}

Status halo_pattern_mirror(const Domain *domain, void *array, size_t cell_size) {
  SCRATCH(scratch);
  char *packed = NULL;
  TRY_ALL(domain->comm, pack_shared(&scratch, domain->halo_pattern, array, cell_size, &packed));
  return broadcast(domain->halo_pattern->forest, cell_size, packed,
                   (char *)array + domain->owned * cell_size);
}

Status halo_pattern_fetch(const Domain *domain, LocalIndex count, PetscSFNode *sources,
                          size_t cell_size, const void *owned, void *fetched) {
  SCRATCH(scratch);
  Domain asking = *domain;
  asking.ghosts = count;
  PetscSF forest;
  TRY(create_forest(&scratch, &asking, domain->owned, sources, &forest));
  return broadcast(forest, cell_size, owned, fetched);
}
