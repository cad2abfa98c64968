#include "output/probes.h"

#include "parallel/agree.h"

#include <string.h>

/* The cells that the ranks offer for each point. The nearest stands, and of those the lowest id. */
typedef struct {
  Probes *probes;
  double *distances, *least;
  GlobalId *ids;
  int point;     /* in hand */
  bool in_cells; /* it is to be moved to a cell, or else to a cell's open part */
} Claims;

static Status search_owned_cells(Pool *pool, Pool *scratch, CellFinder *finder, Claims *claims) {
  Probes *probes = claims->probes;
  ALLOCATE(scratch, claims->ids, probes->count);
  ALLOCATE(scratch, claims->distances, probes->count);
  ALLOCATE(scratch, claims->least, probes->count);
  ALLOCATE(pool, probes->cell, probes->count);
  ALLOCATE(pool, probes->places, probes->count);
  for (int i = 0; i < probes->count; i++) {
    probes->places[i] = probes->points[i];
    if (finder->domain->shape == SHAPE_SEGMENT) probes->places[i].y = 0;
    probes->cell[i] = cell_finder_find(finder, probes->places[i]);
  }
  return STATUS_OK;
}

static void settle_by_id(const Claims *claims) {
  Probes *probes = claims->probes;
  const Domain *domain = probes->space->domain;
  for (int i = 0; i < probes->count; i++)
    claims->ids[i] = probes->cell[i] == NOT_HERE ? INT64_MAX : domain->id[probes->cell[i]];
  MPI_Allreduce(MPI_IN_PLACE, claims->ids, probes->count, MPI_INT64_T, MPI_MIN, domain->comm);
  probes->first_outside = ALL_INSIDE;
  for (int i = probes->count - 1; i >= 0; i--) {
    if (probes->cell[i] != NOT_HERE && domain->id[probes->cell[i]] != claims->ids[i])
      probes->cell[i] = NOT_HERE;
    if (claims->ids[i] == INT64_MAX) probes->first_outside = i;
  }
}

static double distance_to_faces(const Domain *domain, LocalIndex cell, Point point,
                                Point *nearest) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  double least = INFINITY;
  for (int face = 0; face < domain->faces; face++) {
    const Point from = corner[face], to = corner[(face + 1) % domain->faces];
    const Point own = point_between(from, to, nearest_share(from, to, point));
    if (point_distance(own, point) < least) least = point_distance(own, point), *nearest = own;
  }
  return least;
}

static void offer_cell(void *context, LocalIndex cell) {
  const Claims *claims = context;
  Probes *probes = claims->probes;
  const Domain *domain = probes->space->domain;
  const OpenPart open = probes->space->open_part;
  const int i = claims->point;
  const Point point = {probes->points[i].x,
                       domain->shape == SHAPE_SEGMENT ? 0 : probes->points[i].y};
  Point nearest = point;
  const double distance = claims->in_cells ? distance_to_faces(domain, cell, point, &nearest)
                                           : open.distance(open.context, cell, point, &nearest);
  const double reach = claims->ids[i] == INT64_MAX ? REACH_OF_WALL : REACH_OF_BARRIER;
  if (!(distance <= reach * cell_longest_face(domain, cell)) || distance > claims->distances[i] ||
      (distance == claims->distances[i] && domain->id[cell] > domain->id[probes->cell[i]]))
    return;
  claims->distances[i] = distance;
  probes->cell[i] = cell;
  probes->places[i] = nearest;
}

/* Moves the points that lie in no open part to the nearest, or else those outside to a cell. */
static void move_points(const CellFinder *finder, Claims *claims) {
  Probes *probes = claims->probes;
  const OpenPart open = probes->space->open_part;
  MPI_Comm comm = finder->domain->comm;
  Point nearest;
  for (int i = 0; i < probes->count; i++) {
    const LocalIndex cell = probes->cell[i];
    const bool stays =
        cell == NOT_HERE ? probes->exact && claims->ids[i] == INT64_MAX
                         : claims->in_cells ||
                               open.distance(open.context, cell, probes->places[i], &nearest) == 0;
    claims->distances[i] = stays ? 0 : INFINITY;
  }
  MPI_Allreduce(claims->distances, claims->least, probes->count, MPI_DOUBLE, MPI_MIN, comm);
  for (claims->point = 0; claims->point < probes->count; claims->point++)
    if (claims->least[claims->point] > 0)
      cell_finder_visit(finder, probes->places[claims->point], REACH_OF_WALL, offer_cell, claims);
  MPI_Allreduce(claims->distances, claims->least, probes->count, MPI_DOUBLE, MPI_MIN, comm);
  for (int i = 0; i < probes->count; i++)
    if (claims->distances[i] > claims->least[i]) probes->cell[i] = NOT_HERE;
  settle_by_id(claims);
}

Status probes_find(Pool *pool, CellFinder *finder, Probes *probes) {
  SCRATCH(scratch);
  Claims claims = {.probes = probes};
  const Status searched = search_owned_cells(pool, &scratch, finder, &claims);
  TRY_ALL(finder->domain->comm, searched);
  TRY(searched);
  settle_by_id(&claims);
  if (!probes->space->open_part.distance) return STATUS_OK;
  move_points(finder, &claims);
  claims.in_cells = true;
  if (probes->first_outside != ALL_INSIDE && !probes->exact) move_points(finder, &claims);
  return STATUS_OK;
}

Status probes_locate(Pool *pool, const Space *space, int count, const Point *points,
                     Probes *probes) {
  SCRATCH(scratch);
  CellFinder finder;
  *probes = (Probes){.space = space, .count = count, .points = points};
  TRY_ALL(space->domain->comm, cell_finder_create(&scratch, space->domain, &finder));
  return probes_find(pool, &finder, probes);
}

void probes_evaluate(const Probes *probes, Quantity quantity, double *values) {
  const Space *space = probes->space;
  memset(values, UINT8_MAX, probes->count * sizeof *values);
  for (int i = 0; i < probes->count; i++) {
    if (probes->cell[i] == NOT_HERE) continue;
    if (quantity.at_probes) {
      values[i] = quantity.at_probes[i];
      continue;
    }
    const CellMap map = cell_map(space->domain, probes->cell[i]);
    const Point reference = cell_map_reference(&map, probes->places[i]);
    double basis[MAX_MODES];
    basis_evaluate(&space->basis, reference, basis, NULL);
    const CellPoints point = {
        .count = 1, .modes = space->basis.modes, .reference = &reference, .basis = basis};
    quantity.evaluate(quantity.context, probes->cell[i], &point, values + i);
  }
  /* One rank has the value and the others have all bits set, so this copies it exactly. Where none
   * has a value, those bits are a NaN. */
  MPI_Allreduce(MPI_IN_PLACE, values, probes->count, MPI_UINT64_T, MPI_BAND, space->domain->comm);
  for (int i = 0; i < probes->count; i++)
    if (isnan(values[i])) values[i] = NAN; /* without a sign */
}
