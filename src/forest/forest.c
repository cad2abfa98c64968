/* Between a forest and a domain. */
#include "forest/forest.h"

#include "forest/border.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <inttypes.h>
#include <string.h>

Status forest_renumber(const Forest *forest, int64_t count, GlobalId *first) {
  first[0] = 0;
  MPI_Allgather(&count, 1, MPI_INT64_T, first + 1, 1, MPI_INT64_T, forest->comm);
  for (int rank = 0; rank < forest->ranks; rank++) {
    if (first[rank + 1] > MAX_LOCAL_CELLS / 2)
      FAIL(STATUS_INPUT,
           "one rank would hold %" PRId64 " cells, more than it can index; use more ranks, or "
           "lower adapt.max_cells",
           first[rank + 1]);
    first[rank + 1] += first[rank];
  }
  return STATUS_OK;
}

void forest_replace(Forest *forest, const GlobalId *first, Leaf *leaves, double *rows) {
  memcpy(forest->first, first, (forest->ranks + 1) * sizeof *first);
  forest->count = (LocalIndex)(first[forest->rank + 1] - first[forest->rank]);
  if (leaves != forest->leaves) pool_release(forest->pool, forest->leaves);
  if (rows != forest->rows) pool_release(forest->pool, forest->rows);
  forest->leaves = leaves;
  forest->rows = rows;
}

static Status allocate_arrays(Forest *forest) {
  ALLOCATE(forest->pool, forest->first, forest->ranks + 1);
  ALLOCATE(forest->pool, forest->leaves, forest->count);
  ALLOCATE(forest->pool, forest->rows, (size_t)forest->count * forest->width);
  return STATUS_OK;
}

Status forest_allocate(Pool *pool, const Domain *like, LocalIndex count, int width,
                       Forest *forest) {
  *forest = (Forest){.pool = pool,
                     .comm = like->comm,
                     .rank = comm_rank(like->comm),
                     .ranks = comm_size(like->comm),
                     .shape = like->shape,
                     .faces = like->faces,
                     .low = like->low,
                     .high = like->high,
                     .labels = like->labels,
                     .count = count,
                     .width = width};
  TRY_ALL(like->comm, allocate_arrays(forest));
  return forest_renumber(forest, count, forest->first);
}

Leaf leaf_of_cell(const Domain *domain, LocalIndex cell) {
  Leaf leaf = {.key = domain->key[cell],
               .region = domain->region[cell],
               .goal = (uint8_t)key_depth(domain->key[cell])};
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex slot = cell * domain->faces + face, across = domain->neighbour[slot];
    leaf.corner[face] = domain->corner[slot];
    leaf.neighbour[face] = across == NO_NEIGHBOUR ? NO_NEIGHBOUR : domain->id[across];
    leaf.neighbour_face[face] = domain->neighbour_face[slot];
    leaf.face_label[face] = domain->face_label[slot];
  }
  return leaf;
}

Status forest_from_domain(Pool *pool, const Domain *domain, int width, Forest *forest) {
  TRY(forest_allocate(pool, domain, domain->owned, width, forest));
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    forest->leaves[cell] = leaf_of_cell(domain, cell);
  return STATUS_OK;
}

static Status allocate_domain(Pool *pool, Domain *domain) {
  const size_t held = (size_t)domain->owned + domain->ghosts;
  const size_t slots = (size_t)domain->owned * domain->faces;
  ALLOCATE(pool, domain->id, held);
  ALLOCATE(pool, domain->corner, held * domain->faces);
  ALLOCATE(pool, domain->region, held);
  ALLOCATE(pool, domain->key, domain->owned);
  ALLOCATE(pool, domain->neighbour, slots);
  ALLOCATE(pool, domain->neighbour_face, slots);
  ALLOCATE(pool, domain->face_label, slots);
  return STATUS_OK;
}

static void copy_leaves(const Forest *forest, const Border *border, Domain *domain) {
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const Leaf *leaf = forest->leaves + cell;
    domain->id[cell] = border->first + cell;
    domain->key[cell] = leaf->key;
    domain->region[cell] = leaf->region;
    for (int face = 0; face < domain->faces; face++) {
      const LocalIndex slot = cell * domain->faces + face;
      domain->corner[slot] = leaf->corner[face];
      domain->neighbour[slot] = border_index(border, leaf->neighbour[face]);
      domain->neighbour_face[slot] = leaf->neighbour_face[face];
      domain->face_label[slot] = leaf->face_label[face];
    }
  }
}

typedef struct {
  Border border;
  PetscSFNode *sources;
  LocalIndex *order;
} Ghosts;

static Status find_ghosts(Pool *pool, const Forest *forest, Ghosts *ghosts) {
  TRY(border_create(pool, forest, &ghosts->border));
  ALLOCATE(pool, ghosts->sources, ghosts->border.ghosts);
  ALLOCATE(pool, ghosts->order, forest->count);
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) ghosts->order[leaf] = leaf;
  for (LocalIndex ghost = 0; ghost < ghosts->border.ghosts; ghost++) {
    const GlobalId id = ghosts->border.ghost_id[ghost];
    const int owner = find_run(forest->first, forest->ranks, id);
    ghosts->sources[ghost] =
        (PetscSFNode){.rank = owner, .index = (PetscInt)(id - forest->first[owner])};
  }
  return STATUS_OK;
}

Status forest_to_domain(Pool *pool, const Forest *forest, Domain *domain) {
  SCRATCH(scratch);
  Ghosts ghosts = {0};
  const Border *border = &ghosts.border;
  TRY_ALL(forest->comm, find_ghosts(&scratch, forest, &ghosts));
  *domain = (Domain){.comm = forest->comm,
                     .shape = forest->shape,
                     .faces = forest->faces,
                     .global_cells = forest_size(forest),
                     .owned = forest->count,
                     .ghosts = border->ghosts,
                     .low = forest->low,
                     .high = forest->high,
                     .labels = forest->labels};
  TRY_ALL(forest->comm, allocate_domain(pool, domain));
  copy_leaves(forest, border, domain);
  border_mirror(border, sizeof *domain->id, domain->id);
  border_mirror(border, domain->faces * sizeof *domain->corner, domain->corner);
  border_mirror(border, sizeof *domain->region, domain->region);
  return halo_pattern_create(pool, ghosts.sources, ghosts.order, domain);
}
