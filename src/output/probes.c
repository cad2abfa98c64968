#include "output/probes.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How far outside a cell a point may lie: a share of the cell, plus the coordinates' round-off. */
#define CELL_TOLERANCE 1e-9
#define COORDINATE_TOLERANCE (8 * DBL_EPSILON)

/* The points form a k-d tree: each range is split at its middle entry, by x and y in turn. */
typedef struct {
  double at[2];
  int index;
} TreeEntry;

static int compare_entries(const void *a, const void *b, void *axis) {
  const double left = ((const TreeEntry *)a)->at[*(int *)axis];
  const double right = ((const TreeEntry *)b)->at[*(int *)axis];
  return (left > right) - (left < right);
}

static void build_tree(TreeEntry *entries, int count, int axis) {
  if (count < 2) return;
  qsort_r(entries, count, sizeof *entries, compare_entries, &axis);
  build_tree(entries, count / 2, !axis);
  build_tree(entries + count / 2 + 1, count - count / 2 - 1, !axis);
}

typedef struct {
  const Domain *domain;
  LocalIndex cell;
  double low[2], high[2], slack; /* the cell's bounding box, grown by `slack` */
  GlobalId *best_id;             /* for each point */
  LocalIndex *best_cell;
} Search;

static void aim_at_cell(Search *search, LocalIndex cell) {
  const Point *corner = search->domain->corner + (size_t)cell * search->domain->faces;
  const Bounds bounds = bounds_of(corner, search->domain->faces);
  const Point low = bounds.low, high = bounds.high;
  const double reach = fmax(fmax(-low.x, high.x), fmax(-low.y, high.y));
  search->cell = cell;
  search->slack =
      CELL_TOLERANCE * fmax(high.x - low.x, high.y - low.y) + COORDINATE_TOLERANCE * reach;
  search->low[0] = low.x - search->slack;
  search->low[1] = low.y - search->slack;
  search->high[0] = high.x + search->slack;
  search->high[1] = high.y + search->slack;
}

static bool cell_holds(const Search *search, const double at[2]) {
  for (int axis = 0; axis < 2; axis++)
    if (at[axis] < search->low[axis] || at[axis] > search->high[axis]) return false;
  const int faces = search->domain->faces;
  if (search->domain->shape == SHAPE_SEGMENT) return true;
  const Point *corner = search->domain->corner + (size_t)search->cell * faces;
  for (int face = 0; face < faces; face++) {
    const Point from = corner[face], to = corner[(face + 1) % faces];
    const Point along = point_difference(to, from);
    const double inward = along.x * (at[1] - from.y) - along.y * (at[0] - from.x);
    if (inward < -search->slack * hypot(along.x, along.y)) return false;
  }
  return true;
}

static void claim_points(const Search *search, const TreeEntry *entries, int count, int axis) {
  if (count == 0) return;
  const TreeEntry *middle = entries + count / 2;
  const GlobalId id = search->domain->id[search->cell];
  if (id < search->best_id[middle->index] && cell_holds(search, middle->at)) {
    search->best_id[middle->index] = id;
    search->best_cell[middle->index] = search->cell;
  }
  if (search->low[axis] <= middle->at[axis]) claim_points(search, entries, count / 2, !axis);
  if (search->high[axis] >= middle->at[axis])
    claim_points(search, middle + 1, count - count / 2 - 1, !axis);
}

static Point probe_point(const Probes *probes, int i) {
  const bool interval = probes->space->domain->shape == SHAPE_SEGMENT;
  return (Point){probes->points[i].x, interval ? 0 : probes->points[i].y};
}

static Status search_owned_cells(Pool *pool, Pool *scratch, Probes *probes, GlobalId **best_id) {
  TreeEntry *tree;
  ALLOCATE(scratch, tree, probes->count);
  ALLOCATE(scratch, *best_id, probes->count);
  ALLOCATE(pool, probes->cell, probes->count);
  int entries = 0;
  for (int i = 0; i < probes->count; i++) {
    const Point point = probe_point(probes, i);
    if (isfinite(point.x) && isfinite(point.y))
      tree[entries++] = (TreeEntry){{point.x, point.y}, i};
    (*best_id)[i] = INT64_MAX;
    probes->cell[i] = NOT_HERE;
  }
  build_tree(tree, entries, 0);
  Search search = {.domain = probes->space->domain, .best_id = *best_id, .best_cell = probes->cell};
  for (LocalIndex cell = 0; cell < search.domain->owned; cell++) {
    aim_at_cell(&search, cell);
    claim_points(&search, tree, entries, 0);
  }
  return STATUS_OK;
}

/* Of all ranks' claims to a point, the lowest id stands. */
static void settle_claims(Probes *probes, GlobalId *best_id) {
  const Domain *domain = probes->space->domain;
  MPI_Allreduce(MPI_IN_PLACE, best_id, probes->count, MPI_INT64_T, MPI_MIN, domain->comm);
  for (int i = probes->count - 1; i >= 0; i--) {
    if (best_id[i] == INT64_MAX) probes->first_outside = i;
    if (probes->cell[i] != NOT_HERE && domain->id[probes->cell[i]] != best_id[i])
      probes->cell[i] = NOT_HERE;
  }
}

Status probes_locate(Pool *pool, const Space *space, int count, const Point *points,
                     Probes *probes) {
  SCRATCH(scratch);
  *probes = (Probes){.space = space, .count = count, .points = points, .first_outside = ALL_INSIDE};
  GlobalId *best_id = NULL;
  const Status searched = search_owned_cells(pool, &scratch, probes, &best_id);
  TRY_ALL(space->domain->comm, searched);
  if (searched == STATUS_OK) settle_claims(probes, best_id);
  return searched;
}

void probes_evaluate(const Probes *probes, Quantity quantity, double *values) {
  const Space *space = probes->space;
  memset(values, 0, probes->count * sizeof *values);
  for (int i = 0; i < probes->count; i++) {
    if (probes->cell[i] == NOT_HERE) continue;
    if (quantity.at_probes) {
      values[i] = quantity.at_probes[i];
      continue;
    }
    const CellMap map = cell_map(space->domain, probes->cell[i]);
    const Point reference = cell_map_reference(&map, probe_point(probes, i));
    double basis[MAX_MODES];
    basis_evaluate(&space->basis, reference, basis, NULL);
    const CellPoints point = {
        .count = 1, .modes = space->basis.modes, .reference = &reference, .basis = basis};
    quantity.evaluate(quantity.context, probes->cell[i], &point, values + i);
  }
  /* One rank has the value and the others have zero bits, so this copies it exactly. */
  MPI_Allreduce(MPI_IN_PLACE, values, probes->count, MPI_UINT64_T, MPI_BOR, space->domain->comm);
}
