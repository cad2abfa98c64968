#include "front/point_arrivals.h"

#include <math.h>
#include <string.h>

static void list_waiting(PointArrivals *points) {
  points->waiting_count = 0;
  for (int i = 0; i < points->probes.count; i++)
    if (isnan(points->times[i])) points->waiting[points->waiting_count++] = i;
}

static double point_value(const PointArrivals *points, const CellArray *phi, int point) {
  const int modes = phi->space->basis.modes;
  const CellPoints at = {.count = 1,
                         .modes = modes,
                         .reference = points->reference + point,
                         .basis = points->basis + (size_t)point * modes};
  double value;
  cell_array_evaluate(phi, points->probes.cell[point], &at, &value);
  return value;
}

Status point_arrivals_create(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                             double time, Probes probes, PointArrivals *points) {
  const Space *space = phi->space;
  *points = (PointArrivals){.probes = probes};
  ALLOCATE(pool, points->times, probes.count);
  ALLOCATE(pool, points->reference, probes.count);
  ALLOCATE(pool, points->histories, probes.count);
  ALLOCATE(pool, points->marked, probes.count);
  ALLOCATE(pool, points->waiting, probes.count);
  ALLOCATE(pool, points->basis, (size_t)probes.count * space->basis.modes);
  for (int i = 0; i < probes.count; i++) {
    if (probes.cell[i] == NOT_HERE) continue;
    const CellMap map = cell_map(space->domain, probes.cell[i]);
    points->reference[i] = cell_map_reference(&map, probes.points[i]);
    basis_evaluate(&space->basis, points->reference[i],
                   points->basis + (size_t)i * space->basis.modes, NULL);
    double nodes[MAX_NODES];
    const double noise = lagrange_sample(lagrange, phi, probes.cell[i], nodes);
    const double value = point_value(points, phi, i);
    points->times[i] = value <= noise ? time : NAN;
    points->histories[i] = time_history_empty();
    time_history_push(points->histories + i, time, value);
  }
  list_waiting(points);
  return STATUS_OK;
}

/* Returns whether the front has arrived. Substeps leave the points that it reached in the list. */
static bool observe_point(PointArrivals *points, const CellArray *phi, double time, int point) {
  if (!isnan(points->times[point])) return true;
  const double value = point_value(points, phi, point);
  time_history_push(points->histories + point, time, value);
  if (value <= 0) points->times[point] = time_history_crossing(points->histories + point);
  return value <= 0;
}

void point_arrivals_observe(PointArrivals *points, const CellArray *phi, double time) {
  int kept = 0;
  for (int i = 0; i < points->waiting_count; i++) {
    const int point = points->waiting[i];
    if (!observe_point(points, phi, time, point)) points->waiting[kept++] = point;
  }
  points->waiting_count = kept;
}

void point_arrivals_observe_substep(PointArrivals *points, const Step *substep) {
  const int lanes = substep->after.space->lanes, shift = __builtin_ctz(lanes);
  for (int i = 0; i < points->waiting_count; i++) {
    const int point = points->waiting[i];
    const LocalIndex cell = points->probes.cell[point];
    if (substep->changed.live[cell >> shift] >> (cell & (lanes - 1)) & 1)
      observe_point(points, &substep->after, substep->end, point);
  }
}

void point_arrivals_mark(PointArrivals *points) {
  list_waiting(points);
  for (int i = 0; i < points->waiting_count; i++)
    points->marked[i] = points->histories[points->waiting[i]];
}

void point_arrivals_undo(PointArrivals *points) {
  for (int i = 0; i < points->waiting_count; i++) {
    points->times[points->waiting[i]] = NAN;
    points->histories[points->waiting[i]] = points->marked[i];
  }
}

void point_arrivals_save(const PointArrivals *points, double *records) {
  const int count = points->probes.count;
  if (count == 0) return;
  for (int i = 0; i < count; i++) {
    double *record = records + (size_t)i * POINT_RECORD;
    record[0] = points->times[i];
    memcpy(record + 1, points->histories + i, sizeof(TimeHistory));
  }
  MPI_Allreduce(MPI_IN_PLACE, records, count * POINT_RECORD, MPI_UINT64_T, MPI_BOR,
                points->probes.space->domain->comm);
}

void point_arrivals_restore(PointArrivals *points, const double *records) {
  for (int i = 0; i < points->probes.count; i++) {
    if (points->probes.cell[i] == NOT_HERE) continue;
    const double *record = records + (size_t)i * POINT_RECORD;
    points->times[i] = record[0];
    memcpy(points->histories + i, record + 1, sizeof(TimeHistory));
  }
  list_waiting(points);
}
