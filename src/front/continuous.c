#include "front/continuous.h"

#include "parallel/agree.h"

#include <math.h>
#include <string.h>

/* A cell is far from 0 if the values at its nodes are within this ratio of each other. */
static const double CLEAR_RATIO = 3;

typedef struct {
  double least, greatest;
  double troubled; /* 1 if any of the cells is */
} Range;

enum { RANGE_DOUBLES = sizeof(Range) / sizeof(double) };

typedef struct {
  const Lagrange *lagrange;
  const Domain *domain;
  int nodes;
  Range *ranges; /* [owned cell][node] */
  Halo halo;
} Spread;

static Status sample_cells(Pool *scratch, const CellArray *phi, Spread *spread) {
  ALLOCATE(scratch, spread->ranges, (size_t)spread->domain->owned * spread->nodes);
  Range *range = spread->ranges;
  for (LocalIndex cell = 0; cell < spread->domain->owned; cell++) {
    double values[MAX_NODES];
    lagrange_sample(spread->lagrange, phi, cell, values);
    for (int node = 0; node < spread->nodes; node++)
      *range++ = (Range){values[node], values[node], is_troubled_cell(phi->troubled, cell)};
  }
  return STATUS_OK;
}

static Range *cell_ranges(const Spread *spread, LocalIndex cell) {
  const LocalIndex ghost = cell - spread->domain->owned;
  return ghost < 0 ? spread->ranges + (size_t)cell * spread->nodes
                   : (Range *)spread->halo.ghost + (size_t)ghost * spread->nodes;
}

static Status exchange(Spread *spread) {
  Halo *halo = &spread->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    memcpy(halo->outgoing + (size_t)i * halo->width, cell_ranges(spread, halo->shared[i]),
           spread->nodes * sizeof(Range));
  TRY(halo_begin(halo));
  return halo_end(halo);
}

/* Takes in the ranges across one face, and returns whether any was wider. */
static bool widen(const Spread *spread, LocalIndex cell, int face) {
  const Domain *domain = spread->domain;
  const LocalIndex slot = cell * domain->faces + face;
  if (domain->neighbour[slot] == NO_NEIGHBOUR) return false;
  const int order = spread->lagrange->order;
  const int *own_node = spread->lagrange->face_node[face];
  const int *other_node = spread->lagrange->face_node[domain->neighbour_face[slot]];
  Range *own = cell_ranges(spread, cell);
  const Range *other = cell_ranges(spread, domain->neighbour[slot]);
  bool widened = false;
  for (int i = 0; i <= order; i++) {
    const Range was = own[own_node[i]], across = other[other_node[order - i]];
    const bool lower = across.least < was.least;
    const bool higher = across.greatest > was.greatest;
    const bool troubled = across.troubled > was.troubled;
    own[own_node[i]] = (Range){lower ? across.least : was.least,
                               higher ? across.greatest : was.greatest, was.troubled + troubled};
    widened |= lower | higher | troubled;
  }
  return widened;
}

/* Whether a cell lies well away from 0, and all that share its nodes on the same side. */
static bool is_clear(const Spread *spread, const Range *ranges, const double *own) {
  double nearest = INFINITY, farthest = 0;
  for (int node = 0; node < spread->nodes; node++) {
    if (!(own[0] > 0 ? ranges[node].least > 0 : ranges[node].greatest < 0)) return false;
    nearest = fmin(nearest, fabs(own[node]));
    farthest = fmax(farthest, fabs(own[node]));
  }
  return farthest < CLEAR_RATIO * nearest;
}

static Status take_middles(Pool *pool, const Spread *spread, const CellArray *phi,
                           NodeValues *nodal) {
  ALLOCATE(pool, nodal->values, (size_t)spread->domain->owned * spread->nodes);
  ALLOCATE(pool, nodal->troubled, spread->domain->owned);
  for (LocalIndex cell = 0; cell < spread->domain->owned; cell++) {
    const Range *ranges = cell_ranges(spread, cell);
    double *own = nodal->values + (size_t)cell * spread->nodes;
    for (int node = 0; node < spread->nodes; node++)
      nodal->troubled[cell] |= (NodeSet)(ranges[node].troubled > 0) << node;
    lagrange_sample(spread->lagrange, phi, cell, own);
    if (is_clear(spread, ranges, own)) continue;
    for (int node = 0; node < spread->nodes; node++)
      own[node] = (ranges[node].least + ranges[node].greatest) / 2;
  }
  return STATUS_OK;
}

/* Cells know only those across their faces, so a range takes a few rounds to go round a corner.
 * Where it ends does not depend on the order of the cells. */
static Status share_ranges(Pool *scratch, Spread *spread) {
  const Domain *domain = spread->domain;
  TRY(halo_create(scratch, domain, spread->nodes * RANGE_DOUBLES, &spread->halo));
  int widened;
  do {
    TRY(exchange(spread));
    widened = false;
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      for (int face = 0; face < domain->faces; face++) widened |= widen(spread, cell, face);
    MPI_Allreduce(MPI_IN_PLACE, &widened, 1, MPI_INT, MPI_MAX, domain->comm);
  } while (widened);
  return STATUS_OK;
}

Status continuous_values(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                         NodeValues *nodal) {
  SCRATCH(scratch);
  const Domain *domain = phi->space->domain;
  Spread spread = {.lagrange = lagrange, .domain = domain, .nodes = lagrange->nodes.count};
  TRY_ALL(domain->comm, sample_cells(&scratch, phi, &spread));
  TRY(share_ranges(&scratch, &spread));
  return comm_agree(domain->comm, take_middles(pool, &spread, phi, nodal));
}

static Status take_values(Pool *scratch, size_t count, const double *values, Spread *spread) {
  ALLOCATE(scratch, spread->ranges, count);
  for (size_t i = 0; i < count; i++) spread->ranges[i].least = values[i];
  return STATUS_OK;
}

Status continuous_least(const Lagrange *lagrange, const Domain *domain, double *values) {
  SCRATCH(scratch);
  Spread spread = {.lagrange = lagrange, .domain = domain, .nodes = lagrange->nodes.count};
  const size_t count = (size_t)domain->owned * spread.nodes;
  const Status taken = take_values(&scratch, count, values, &spread);
  TRY_ALL(domain->comm, taken);
  TRY(taken);
  TRY(share_ranges(&scratch, &spread));
  for (size_t i = 0; i < count; i++) values[i] = spread.ranges[i].least;
  return STATUS_OK;
}
