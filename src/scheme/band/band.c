#include "scheme/band/band.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/band/layers.h"
#include "scheme/constants.h"
#include "scheme/homogeneity.h"
#include "scheme/initial_slope.h"

#include <math.h>

/* By shape. Layers are counted through faces, so that a diagonal takes more of them. */
static const double LAYERS_PER_CELL[] = {1, 2.5, 1.5};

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
  *band->spec.active = mask_list_blocks(&band->mask);
  band->layouts++;
}

static void take_stock(Band *band, double time, bool unforeseen) {
  MPI_Comm comm = band->space->domain->comm;
  double total = band->count, greatest[2] = {band->count, unforeseen};
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, comm);
  MPI_Allreduce(MPI_IN_PLACE, greatest, 2, MPI_DOUBLE, MPI_MAX, comm);
  band->total_cells += (double)band->space->domain->global_cells;
  band->total_load += total;
  band->greatest_load += greatest[0];
  if (greatest[1] == 0 || band->warned) return;
  band->warned = true;
  notice(
      "by t = %g the boundary values have brought in a front outside the narrow band; it may lag "
      "by a few cells, which `narrow_band: false` avoids",
      time);
}

Status band_move(Band *band, double time, double ceiling, CellList held, double *state) {
  const BandSpec *spec = &band->spec;
  const double start = clock_seconds();
  if (obstacle_moves(spec->on.equation)) { /* it can raise a front anywhere */
    double unused[MEASURES] = {0};
    TRY_ALL(band->space->domain->comm,
            obstacle_apply(spec->obstacle, time, band->every_block, state, unused));
    layers_take_every_cell(band);
  }
  TRY(layers_exchange(band, state));
  layers_keep_front(band, held, state);
  const bool unforeseen = layers_add_wall_fronts(band, time, state);
  TRY(layers_grow(band, ceiling, state));
  TRY(layers_exchange(band, state));
  publish(band);
  take_stock(band, time, unforeseen);
  band->open = false;
  spec->on.meters->times.cells += clock_seconds() - start;
  return STATUS_OK;
}

static Status list_deepest(Pool *pool, const Band *band, CellList *deepest) {
  LocalIndex *cells;
  ALLOCATE(pool, cells, band->count);
  *deepest = (CellList){.items = cells};
  for (LocalIndex i = 0; i < band->count; i++)
    if (band->depth[band->cells[i]] == band->front_depth) cells[deepest->count++] = band->cells[i];
  return STATUS_OK;
}

Status band_relay(Band *band, double time, double ceiling, double *state) {
  SCRATCH(scratch);
  CellList held = {0};
  if (band->open) return STATUS_OK;
  TRY_ALL(band->space->domain->comm, list_deepest(&scratch, band, &held));
  return band_move(band, time, ceiling, held, state);
}

Status band_open(Band *band, const double *state) {
  band->open = true;
  layers_take_every_cell(band);
  TRY(layers_exchange(band, state));
  publish(band);
  return STATUS_OK;
}

bool band_is_open(const Band *band) { return band->open; }
void band_follow_levels(Band *band, const uint16_t *substeps) { band->substeps = substeps; }
int64_t band_layouts(const Band *band) { return band->layouts; }

Status band_restore(Band *band, const double *state) {
  band->count = 0;
  bool layered = false;
  for (LocalIndex cell = 0; cell < band->space->domain->owned; cell++) {
    if (band->depth[cell] > 0) band->cells[band->count++] = cell;
    layered |= band->depth[cell] != 1;
  }
  band->open = !comm_any(band->space->domain->comm, layered);
  TRY(layers_exchange(band, state));
  publish(band);
  take_stock(band, 0, false);
  return STATUS_OK;
}

static Status list_walls(Pool *pool, Band *band) {
  const Domain *domain = band->space->domain;
  band->walls = NULL;
  band->wall_count = band->wall_capacity = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (int face = 0; face < domain->faces; face++) {
      const Side wall = {cell, face};
      if (neighbours(band, cell)[face] != NO_NEIGHBOUR || !boundary_has_data(band->boundary, wall))
        continue;
      RESERVE(pool, band->walls, band->wall_capacity, band->wall_count + 1);
      band->walls[band->wall_count++] = wall;
    }
  return STATUS_OK;
}

static Status create_locally(Pool *pool, BandSpec spec, Band **band) {
  const Space *space = spec.on.space;
  ALLOCATE(pool, *band, 1);
  **band = (Band){.spec = spec,
                  .space = space,
                  .extension = extension_create(space),
                  .layers_per_cell = LAYERS_PER_CELL[space->basis.shape]};
  return STATUS_OK;
}

Status band_create(Pool *pool, BandSpec spec, Band **band) {
  TRY(require_homogeneity(spec.on, "narrow_band", "a narrow band", "remove the key"));
  TRY_ALL(spec.on.space->domain->comm, create_locally(pool, spec, band));
  return find_initial_slope(spec.on, &(*band)->initial_slope);
}

static Status attach_locally(Pool *pool, Band *band, Plan *plan, CellFields *cell_fields) {
  const Domain *domain = band->space->domain;
  const double width = fmax(band->spec.width, LEAST_BAND_WIDTH);
  band->front_depth =
      1 + (int)fmin(ceil(width * band->layers_per_cell), (double)domain->global_cells);
  band->every_block = *band->spec.active;
  const CellField depth = {.name = "band", .layout = space_by_cell(domain, 1)};
  TRY(cell_fields_add(pool, cell_fields, depth, &band->depth));
  ALLOCATE(pool, band->slope, domain->owned);
  ALLOCATE(pool, band->cells, domain->owned);
  TRY(mask_create(pool, band->space, plan, band->every_block.live, &band->mask));
  layers_take_every_cell(band);
  return list_walls(pool, band);
}

Status band_attach(Pool *mesh_pool, Band *band, Plan *plan, const Boundary *boundary,
                   CellFields *cell_fields) {
  band->boundary = boundary;
  band->substeps = NULL;
  TRY_ALL(band->space->domain->comm, attach_locally(mesh_pool, band, plan, cell_fields));
  return halo_create(mesh_pool, band->space->domain, HALO_VALUES, &band->halo);
}

double band_steepest_slope(const Band *band) {
  return band->initial_slope > 0 ? MOST_STEEPENING * band->initial_slope : INFINITY;
}

bool band_is_inner(const Band *band, LocalIndex cell) {
  return 2 * band->depth[cell] > band->front_depth;
}

BandLoad band_load(const Band *band) {
  const Domain *domain = band->space->domain;
  const double mean_load = band->total_load / comm_size(domain->comm);
  return (BandLoad){.share = band->total_load / band->total_cells,
                    .imbalance = mean_load > 0 ? band->greatest_load / mean_load : 1};
}
