#include "arrival/isochrones.h"

#include "parallel/agree.h"

/* Of the latest time: a place that is reached this much later than the front counts as behind it,
 * so that a region is there at its own time. */
static const double ROUND_OFF = 1e-12;

static Status sample_times(Pool *pool, const TimeField *field, const Space *space,
                           Isochrones *isochrones) {
  const Grid *grid = field->terrain->grid;
  const size_t nodes = grid->tables.nodes;
  *isochrones = (Isochrones){.grid = grid, .level = {.space = space}};
  ALLOCATE(pool, isochrones->times, grid->domain->owned * nodes);
  ALLOCATE(pool, isochrones->level.values, space->size);
  for (LocalIndex cell = 0; cell < grid->domain->owned; cell++)
    time_field_extended(field, cell, isochrones->times + cell * nodes);
  return lagrange_create(pool, &space->basis, &isochrones->lagrange);
}

Status isochrones_create(Pool *pool, const TimeField *field, const Space *space,
                         Isochrones *isochrones) {
  Grid *grid = field->terrain->grid;
  TRY_ALL(grid->domain->comm, sample_times(pool, field, space, isochrones));
  TRY(grid_take_least(grid, isochrones->times));
  isochrones->latest = 0;
  for (size_t i = 0; i < (size_t)grid->domain->owned * grid->tables.nodes; i++)
    if (isochrones->times[i] < INFINITY && isochrones->times[i] > isochrones->latest)
      isochrones->latest = isochrones->times[i];
  MPI_Allreduce(MPI_IN_PLACE, &isochrones->latest, 1, MPI_DOUBLE, MPI_MAX, grid->domain->comm);
  return STATUS_OK;
}

/* A node that is never reached lies as far ahead of the front as the furthest of its cell lies on
 * either side. That puts the rim of a barrier about half way between nodes. */
static void fit_level(const Isochrones *isochrones, LocalIndex cell, double time) {
  const LatticeTables *tables = &isochrones->grid->tables;
  const double *times = isochrones->times + (size_t)cell * tables->nodes;
  const double trifle = ROUND_OFF * (isochrones->latest > 0 ? isochrones->latest : 1);
  double levels[MAX_LATTICE_NODES], modes[MAX_MODES], furthest = trifle;
  for (int i = 0; i < tables->nodes; i++) {
    levels[i] = times[i] - time - trifle;
    if (times[i] < INFINITY && fabs(levels[i]) > furthest) furthest = fabs(levels[i]);
  }
  for (int i = 0; i < tables->nodes; i++)
    if (times[i] == INFINITY) levels[i] = furthest;
  lattice_fit(tables, levels, modes);
  space_write(isochrones->level.space, isochrones->level.values, cell, modes);
}

Status isochrones_trace(Pool *pool, const Isochrones *isochrones, double time, Contour *contour) {
  for (LocalIndex cell = 0; cell < isochrones->grid->domain->owned; cell++)
    fit_level(isochrones, cell, time);
  return contour_trace(pool, &isochrones->lagrange, &isochrones->level, contour);
}
