#include "output/probes.h"

#include "parallel/agree.h"

#include <string.h>

static Point probe_point(const Probes *probes, int i) {
  const bool interval = probes->space->domain->shape == SHAPE_SEGMENT;
  return (Point){probes->points[i].x, interval ? 0 : probes->points[i].y};
}

static Status search_owned_cells(Pool *pool, Pool *scratch, CellFinder *finder, Probes *probes,
                                 GlobalId **best_id) {
  ALLOCATE(scratch, *best_id, probes->count);
  ALLOCATE(pool, probes->cell, probes->count);
  for (int i = 0; i < probes->count; i++) {
    const LocalIndex cell = probes->cell[i] = cell_finder_find(finder, probe_point(probes, i));
    (*best_id)[i] = cell == NOT_HERE ? INT64_MAX : finder->domain->id[cell];
  }
  return STATUS_OK;
}

/* Of all ranks' claims to a point, the lowest id stands. */
static void settle_claims(Probes *probes, GlobalId *best_id) {
  const Domain *domain = probes->space->domain;
  MPI_Allreduce(MPI_IN_PLACE, best_id, probes->count, MPI_INT64_T, MPI_MIN, domain->comm);
  probes->first_outside = ALL_INSIDE;
  for (int i = probes->count - 1; i >= 0; i--) {
    if (probes->cell[i] != NOT_HERE && domain->id[probes->cell[i]] != best_id[i])
      probes->cell[i] = NOT_HERE;
    if (best_id[i] == INT64_MAX) probes->first_outside = i;
  }
}

Status probes_find(Pool *pool, CellFinder *finder, Probes *probes) {
  SCRATCH(scratch);
  GlobalId *best_id = NULL;
  const Status searched = search_owned_cells(pool, &scratch, finder, probes, &best_id);
  TRY_ALL(finder->domain->comm, searched);
  if (searched == STATUS_OK) settle_claims(probes, best_id);
  return searched;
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
    const Point reference = cell_map_reference(&map, probe_point(probes, i));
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
