#include "scheme/band/band.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/band/band_support.h"
#include "scheme/band/layers.h"
#include "scheme/boundary.h"
#include "scheme/obstacle/obstacle.h"
#include "scheme/scheme.h"

#include <math.h>

/* By shape. Layers are counted through faces, so that a diagonal takes more of them. */
static const double LAYERS_PER_CELL[] = {1, 2.5, 1.5};
static const double HEIGHTS_PER_CELL[] = {1, 2.8, 1.4}; /* as MEASURE_ADVECTION counts them */

static const double AUTOMATIC_WIDTH = 4, LEAST_WIDTH = 2, LONGEST_INTERVAL = 1000;
static const double MOST_STEEPENING = 4;

/* The depths of the ghosts must be known. */
static void publish(Band *band) {
  const Domain *domain = band->space->domain;
  mask_freeze_all(&band->mask);
  for (LocalIndex i = 0; i < band->count; i++) {
    const LocalIndex cell = band->cells[i], *across = neighbours(band, cell);
    bool cut[MAX_FACES] = {0};
    for (int face = 0; face < domain->faces && band->depth[cell] == 1; face++)
      cut[face] = across[face] != NO_NEIGHBOUR && layers_depth(band, across[face]) == 0;
    mask_thaw(&band->mask, cell, cut);
  }
  band->op->active = mask_list_blocks(&band->mask);
}

static void take_stock(Band *band, double time, bool unforeseen) {
  MPI_Comm comm = band->space->domain->comm;
  double total = band->count, greatest[2] = {band->count, unforeseen};
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, comm);
  MPI_Allreduce(MPI_IN_PLACE, greatest, 2, MPI_DOUBLE, MPI_MAX, comm);
  band->moves++;
  band->total_load += total;
  band->greatest_load += greatest[0];
  if (greatest[1] == 0 || band->warned) return;
  band->warned = true;
  notice(
      "by t = %g the boundary values have brought in a front outside the narrow band; it may lag "
      "by a few cells, which `narrow_band: false` avoids",
      time);
}

Status band_move(Band *band, double time, double ceiling, double *state) {
  Operator *op = band->op;
  const double start = clock_seconds();
  if (obstacle_moves(op->spec.problem)) { /* it can raise a front anywhere */
    double unused[MEASURES] = {0};
    TRY_ALL(band->space->domain->comm,
            obstacle_apply(op->obstacle, time, band->every_block, state, unused));
    layers_take_every_cell(band);
  }
  TRY(layers_exchange(band, state));
  layers_keep_front(band, state);
  const bool unforeseen = layers_add_wall_fronts(band, time, state);
  TRY(layers_grow(band, ceiling, state));
  TRY(layers_exchange(band, state));
  publish(band);
  take_stock(band, time, unforeseen);
  op->times.cells += clock_seconds() - start;
  return STATUS_OK;
}

Status band_restore(Band *band, const double *state) {
  band->count = 0;
  for (LocalIndex cell = 0; cell < band->space->domain->owned; cell++)
    if (band->depth[cell] > 0) band->cells[band->count++] = cell;
  TRY(layers_exchange(band, state));
  publish(band);
  take_stock(band, 0, false);
  return STATUS_OK;
}

static Status list_walls(Pool *pool, Band *band) {
  const Domain *domain = band->space->domain;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (int face = 0; face < domain->faces; face++) {
      const Side wall = {cell, face};
      if (neighbours(band, cell)[face] != NO_NEIGHBOUR ||
          !boundary_has_data(band->op->boundary, wall))
        continue;
      RESERVE(pool, band->walls, band->wall_capacity, band->wall_count + 1);
      band->walls[band->wall_count++] = wall;
    }
  return STATUS_OK;
}

static Status create_locally(Pool *pool, Operator *op, Band **created) {
  const Space *space = &op->space;
  const double given = op->spec.problem->band_width;
  const double width = given > 0 ? fmax(given, LEAST_WIDTH) : AUTOMATIC_WIDTH;
  const double layers =
      fmin(ceil(width * LAYERS_PER_CELL[space->basis.shape]), (double)space->domain->global_cells);
  Band *band;
  ALLOCATE(pool, band, 1);
  *created = band;
  *band = (Band){.op = op,
                 .space = space,
                 .extension = extension_create(space),
                 .front_depth = (int)layers + 1,
                 .layers_per_cell = LAYERS_PER_CELL[space->basis.shape],
                 .every_block = op->active};
  TRY(operator_keep(pool, op, "band", 1, &band->depth));
  ALLOCATE(pool, band->slope, space->domain->owned);
  ALLOCATE(pool, band->cells, space->domain->owned);
  TRY(mask_create(pool, op, &band->mask));
  layers_take_every_cell(band);
  return list_walls(pool, band);
}

Status band_create(Pool *pool, Operator *op, Band **band) {
  *band = NULL;
  if (!op->spec.problem->narrow_band) return STATUS_OK;
  TRY(band_check_hamiltonian(op->spec));
  TRY_ALL(op->spec.domain->comm, create_locally(pool, op, band));
  return halo_create(pool, op->spec.domain, HALO_VALUES, &(*band)->halo);
}

Band *operator_band(const Operator *op) { return op->band; }

/* The front crosses at most one cell between two moves. */
int64_t band_interval(const Band *band, double reach) {
  const double heights = HEIGHTS_PER_CELL[band->space->basis.shape];
  return (int64_t)fmax(1, fmin(heights / (band->op->stability.courant * reach), LONGEST_INTERVAL));
}

double band_steepest_slope(const Band *band) {
  return band->op->initial_slope > 0 ? MOST_STEEPENING * band->op->initial_slope : INFINITY;
}

bool band_is_inner(const Band *band, LocalIndex cell) {
  return 2 * band->depth[cell] > band->front_depth;
}

BandLoad band_load(const Band *band) {
  const Domain *domain = band->space->domain;
  const double mean_load = band->total_load / comm_size(domain->comm);
  return (BandLoad){.share = band->total_load / band->moves / (double)domain->global_cells,
                    .imbalance = mean_load > 0 ? band->greatest_load / mean_load : 1};
}
