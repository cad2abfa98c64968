#include "arrival/isochrones.h"

#include "front/continuous.h"
#include "parallel/agree.h"

/* Of the latest time: a place that is reached this much later than the front counts as behind it,
 * so that a region is there at its own time. */
static const double ROUND_OFF = 1e-12;

static int lattice_node(const Isochrones *isochrones, int node) {
  return lattice_node_at(isochrones->tables, isochrones->lagrange.nodes.reference[node]);
}

static Status sample_times(Pool *pool, const TimeField *field, const Space *space,
                           Isochrones *isochrones) {
  const int nodes = field->tables.nodes;
  *isochrones = (Isochrones){.tables = &field->tables, .level = {.space = space}};
  ALLOCATE(pool, isochrones->times, (size_t)field->domain->owned * nodes);
  ALLOCATE(pool, isochrones->level.values, space->size);
  double *cut;
  ALLOCATE(pool, cut, field->domain->owned);
  isochrones->cut = (TroubledCells){&field->tables, cut, 1};
  isochrones->level.troubled = &isochrones->cut;
  TRY(lagrange_create(pool, &space->basis, &isochrones->lagrange));
  for (LocalIndex cell = 0; cell < field->domain->owned; cell++) {
    double times[MAX_LATTICE_NODES];
    time_field_extended(field, cell, times);
    cut[cell] = !field->mosaic->plain[cell];
    for (int i = 0; i < nodes; i++)
      isochrones->times[(size_t)cell * nodes + i] = times[lattice_node(isochrones, i)];
  }
  return STATUS_OK;
}

Status isochrones_create(Pool *pool, const TimeField *field, const Space *space,
                         Isochrones *isochrones) {
  const Domain *domain = field->domain;
  TRY_ALL(domain->comm, sample_times(pool, field, space, isochrones));
  TRY(continuous_least(&isochrones->lagrange, domain, isochrones->times));
  isochrones->latest = 0;
  for (size_t i = 0; i < (size_t)domain->owned * field->tables.nodes; i++)
    if (isochrones->times[i] < INFINITY && isochrones->times[i] > isochrones->latest)
      isochrones->latest = isochrones->times[i];
  MPI_Allreduce(MPI_IN_PLACE, &isochrones->latest, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  return STATUS_OK;
}

/* A node that is never reached lies as far ahead of the front as the furthest of its cell lies on
 * either side. That puts the rim of a barrier about half way between nodes. */
static void fit_level(const Isochrones *isochrones, LocalIndex cell, double time) {
  const LatticeTables *tables = isochrones->tables;
  const double *times = isochrones->times + (size_t)cell * tables->nodes;
  const double trifle = ROUND_OFF * (isochrones->latest > 0 ? isochrones->latest : 1);
  double levels[MAX_LATTICE_NODES], modes[MAX_MODES], furthest = trifle;
  for (int i = 0; i < tables->nodes; i++)
    if (times[i] < INFINITY && fabs(times[i] - time - trifle) > furthest)
      furthest = fabs(times[i] - time - trifle);
  for (int i = 0; i < tables->nodes; i++)
    levels[lattice_node(isochrones, i)] = times[i] < INFINITY ? times[i] - time - trifle : furthest;
  lattice_fit(tables, levels, modes);
  space_write(isochrones->level.space, isochrones->level.values, cell, modes);
}

Status isochrones_trace(Pool *pool, const Isochrones *isochrones, double time, Contour *contour) {
  for (LocalIndex cell = 0; cell < isochrones->level.space->domain->owned; cell++)
    fit_level(isochrones, cell, time);
  return contour_trace(pool, &isochrones->lagrange, &isochrones->level, contour);
}
