#include "adapt/transfer.h"

#include "lattice/reference.h"
#include "parallel/agree.h"
#include "parallel/halo_pattern.h"

#include <math.h>

Status phi_transfer_create(Pool *pool, const Space *space, PhiTransfer *transfer) {
  const Shape shape = space->basis.shape;
  const LatticeTables *lattice = &transfer->lattice;
  TRY(bisection_create(pool, &space->basis, &transfer->bisection));
  TRY(lattice_tables_create(pool, &space->basis, &transfer->lattice));
  transfer->bounds = mode_bounds_create(space);
  for (int node = 0; node < lattice->nodes; node++) {
    const Point at = lattice->point[node];
    for (int child = 0; child < 2; child++)
      transfer->in_parent[child][node] = point_in_parent(shape, child, at);
    const int child = child_at(shape, at);
    const Point twin = point_in_child(shape, child, at);
    transfer->twin[node].child = (uint8_t)child;
    transfer->twin[node].node =
        lattice->at[lround(twin.x * lattice->order)][lround(twin.y * lattice->order)];
  }
  return STATUS_OK;
}

static Status list_means(Pool *pool, const CellArray *phi, double **means) {
  const Domain *domain = phi->space->domain;
  ALLOCATE(pool, *means, domain->owned + domain->ghosts);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    (*means)[cell] = phi->values[space_index(phi->space, cell, 0)];
  return STATUS_OK;
}

Status phi_find_ranges(const CellArray *phi, int stride, double *ranges) {
  SCRATCH(scratch);
  const Domain *domain = phi->space->domain;
  double *means = NULL;
  TRY_ALL(domain->comm, list_means(&scratch, phi, &means));
  TRY(halo_pattern_mirror(domain, means, sizeof *means));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    Range range = {INFINITY, -INFINITY};
    for (int face = 0; face < domain->faces; face++) {
      const LocalIndex across = domain->neighbour[(size_t)cell * domain->faces + face];
      range = range_union(range, across == NO_NEIGHBOUR ? (Range){-INFINITY, INFINITY}
                                                        : (Range){means[across], means[across]});
    }
    *(Range *)(ranges + (size_t)cell * stride) = range;
  }
  return STATUS_OK;
}

static Range widen_by_nodes(const LatticeTables *lattice, Range range, const double *values) {
  for (int node = 0; node < lattice->nodes; node++)
    range = range_union(range, (Range){values[node], values[node]});
  return range;
}

/* Returns whether any value had to move. */
static bool keep_within(const LatticeTables *lattice, Range range, double *values) {
  bool moved = false;
  for (double *value = values; value < values + lattice->nodes; value++) {
    if (*value >= range.low && *value <= range.high) continue;
    *value = *value < range.low ? range.low : range.high;
    moved = true;
  }
  return moved;
}

void phi_split(const PhiTransfer *transfer, bool troubled, Range range, const double *parent,
               int child, double *modes) {
  const LatticeTables *lattice = &transfer->lattice;
  bisection_split(&transfer->bisection, parent, child, modes);
  if (!troubled && isinf(range.low)) return;
  double coarse[MAX_LATTICE_NODES], fine[MAX_LATTICE_NODES];
  matrix_apply(&lattice->to_nodes, parent, coarse);
  matrix_apply(&lattice->to_nodes, modes, fine);
  for (int node = 0; troubled && node < lattice->nodes; node++)
    fine[node] = lattice_confine(lattice, coarse, transfer->in_parent[child][node], fine[node]);
  if (troubled || keep_within(lattice, widen_by_nodes(lattice, range, coarse), fine))
    lattice_fit(lattice, fine, modes);
}

void phi_merge(const PhiTransfer *transfer, bool troubled, Range range,
               const double *const children[2], double *parent) {
  const LatticeTables *lattice = &transfer->lattice;
  bisection_merge(&transfer->bisection, children[0], children[1], parent);
  if (!troubled && isinf(range.low)) return;
  double fine[2][MAX_LATTICE_NODES], coarse[MAX_LATTICE_NODES];
  for (int child = 0; child < 2; child++) {
    matrix_apply(&lattice->to_nodes, children[child], fine[child]);
    range = widen_by_nodes(lattice, range, fine[child]);
  }
  matrix_apply(&lattice->to_nodes, parent, coarse);
  for (int node = 0; troubled && node < lattice->nodes; node++)
    coarse[node] = fine[transfer->twin[node].child][transfer->twin[node].node];
  if (troubled || keep_within(lattice, range, coarse)) lattice_fit(lattice, coarse, parent);
}

void phi_keep_sign(const PhiTransfer *transfer, double *modes) {
  if (!mode_bounds_may_vanish(&transfer->bounds, modes, 1)) return;
  for (int i = 1; i < transfer->bisection.modes; i++) modes[i] = 0;
}
