#include "parallel/ghosts.h"

#include "mesh/hilbert.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <stdlib.h>

typedef struct {
  Pool *pool;
  int rank;
  LocalIndex *order; /* [cell]: its index in the unsorted share */
  LocalIndex count;
  PetscSFNode *sources; /* [ghost]: its owner, and its unsorted index there */
} Ghosts;

static bool is_remote(const Mesh *share, const Ghosts *ghosts, LocalIndex slot) {
  return share->neighbour[slot] != NO_NEIGHBOUR && share->neighbour_share[slot] != ghosts->rank;
}

static PetscSFNode source_of(const Mesh *share, LocalIndex slot) {
  return (PetscSFNode){.rank = share->neighbour_share[slot], .index = share->neighbour[slot]};
}

static int compare_sources(const void *a, const void *b) {
  const PetscSFNode *left = a, *right = b;
  return (int)(left->rank != right->rank ? left->rank - right->rank : left->index - right->index);
}

/* In order of owner, so that each owner's message lands in one piece. */
static Status list_ghosts(const Mesh *share, Ghosts *ghosts) {
  const LocalIndex slots = share->cells * share->faces;
  LocalIndex links = 0;
  for (LocalIndex slot = 0; slot < slots; slot++) links += is_remote(share, ghosts, slot);
  ALLOCATE(ghosts->pool, ghosts->sources, links);
  PetscSFNode *sources = ghosts->sources;
  for (LocalIndex slot = 0, found = 0; slot < slots; slot++)
    if (is_remote(share, ghosts, slot)) sources[found++] = source_of(share, slot);
  qsort(sources, links, sizeof *sources, compare_sources);
  for (LocalIndex i = 0; i < links; i++)
    if (i == 0 || compare_sources(&sources[i], &sources[ghosts->count - 1]) != 0)
      sources[ghosts->count++] = sources[i];
  if (ghosts->count > MAX_LOCAL_CELLS - share->cells)
    FAIL(STATUS_INPUT,
         "%d cells and %d ghosts are more than the %d that one rank can index; use "
         "more ranks",
         share->cells, ghosts->count, MAX_LOCAL_CELLS);
  return STATUS_OK;
}

/* Restates each link as an index into the sorted cells and the ghosts after them. */
static Status localise_links(const Ghosts *ghosts, Mesh *share) {
  SCRATCH(scratch);
  LocalIndex *sorted;
  ALLOCATE(&scratch, sorted, share->cells);
  for (LocalIndex cell = 0; cell < share->cells; cell++) sorted[ghosts->order[cell]] = cell;
  for (LocalIndex slot = 0; slot < share->cells * share->faces; slot++) {
    if (is_remote(share, ghosts, slot)) {
      const PetscSFNode source = source_of(share, slot);
      const PetscSFNode *ghost =
          bsearch(&source, ghosts->sources, ghosts->count, sizeof source, compare_sources);
      share->neighbour[slot] = share->cells + (LocalIndex)(ghost - ghosts->sources);
    } else if (share->neighbour[slot] != NO_NEIGHBOUR) {
      share->neighbour[slot] = sorted[share->neighbour[slot]];
    }
  }
  return STATUS_OK;
}

static Status arrange(Pool *pool, Mesh *share, Ghosts *ghosts) {
  TRY(hilbert_order_cells(ghosts->pool, share, &ghosts->order));
  TRY(list_ghosts(share, ghosts));
  TRY(localise_links(ghosts, share));
  TRY(mesh_permute(pool, share, ghosts->order));
  pool_release(pool, share->neighbour_share);
  share->neighbour_share = NULL;
  if (ghosts->count == 0) return STATUS_OK;
  const LocalIndex held = share->cells + ghosts->count;
  RESIZE(pool, share->id, held);
  RESIZE(pool, share->corner, held * share->faces);
  RESIZE(pool, share->region, held);
  return STATUS_OK;
}

Status domain_from_share(Pool *pool, MPI_Comm comm, Mesh *share, GlobalId global_cells,
                         Domain *domain) {
  SCRATCH(scratch);
  Ghosts ghosts = {.pool = &scratch, .rank = comm_rank(comm)};
  TRY_ALL(comm, arrange(pool, share, &ghosts));
  *domain = (Domain){.comm = comm,
                     .shape = share->shape,
                     .faces = share->faces,
                     .global_cells = global_cells,
                     .owned = share->cells,
                     .ghosts = ghosts.count,
                     .low = share->bounds.low,
                     .high = share->bounds.high,
                     .id = share->id,
                     .corner = share->corner,
                     .region = share->region,
                     .neighbour = share->neighbour,
                     .neighbour_face = share->neighbour_face,
                     .face_label = share->face_label,
                     .labels = share->labels};
  TRY(halo_pattern_create(pool, ghosts.sources, ghosts.order, domain));
  TRY(halo_pattern_mirror(domain, domain->id, sizeof *domain->id));
  TRY(halo_pattern_mirror(domain, domain->corner, domain->faces * sizeof *domain->corner));
  return halo_pattern_mirror(domain, domain->region, sizeof *domain->region);
}
