#include "scheme/band/band.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/band/band_support.h"
#include "scheme/band/extension.h"
#include "scheme/band/mask.h"
#include "scheme/boundary.h"
#include "scheme/obstacle.h"
#include "scheme/scheme.h"

#include <math.h>

/* By shape. Layers are counted through faces, so that a diagonal takes more of them. */
static const double LAYERS_PER_CELL[] = {1, 2.5, 1.5};
static const double HEIGHTS_PER_CELL[] = {1, 2.8, 1.4}; /* as MEASURE_ADVECTION counts them */

static const double AUTOMATIC_WIDTH = 4, LEAST_WIDTH = 2, LONGEST_INTERVAL = 1000;

/* What a cell tells its neighbours: its linear modes, its depth, and the slope at the front. */
enum { NEWS_DEPTH = LINEAR_MODES, NEWS_SLOPE, NEWS };

struct Band {
  Operator *op;
  const Space *space;
  Extension extension;
  Halo halo; /* of news */
  int front_depth;

  /* The depth is 0 outside, 1 in the outermost layer, and `front_depth` at the front. */
  Space depth_space;
  double *depth;
  double *slope; /* during a move: |grad phi| at the part of the front that a cell is nearest to */
  LocalIndex *cells, count; /* those of the band, the deepest first */

  Mask mask;
  BlockList every_block;

  Side *walls; /* those with data */
  size_t wall_count, wall_capacity;
  bool warned;
  double moves, total_load, greatest_load; /* the last two are summed over the moves */
};

static bool was_live(const Band *band, LocalIndex cell) {
  return band->mask.live[cell / band->space->lanes] >> cell % band->space->lanes & 1;
}

static void join(Band *band, LocalIndex cell, int depth) {
  band->depth[cell] = depth;
  band->cells[band->count++] = cell;
}

/* ---- Neighbours ---- */

static const LocalIndex *neighbours(const Band *band, LocalIndex cell) {
  return band->space->domain->neighbour + (size_t)cell * band->space->domain->faces;
}

static void write_news(const Band *band, const double *state, LocalIndex cell, double news[NEWS]) {
  const Space *space = band->space;
  const double *modes = state + space_index(space, cell, 0);
  for (int i = 0; i < LINEAR_MODES; i++)
    news[i] = i <= shape_dimension(space->basis.shape) ? modes[i * space->lanes] : 0;
  news[NEWS_DEPTH] = band->depth[cell];
  news[NEWS_SLOPE] = band->slope[cell];
}

static Status exchange(Band *band, const double *state) {
  Halo *halo = &band->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    write_news(band, state, halo->shared[i], halo->outgoing + (size_t)i * NEWS);
  TRY(halo_begin(halo));
  return halo_end(halo);
}

/* NULL for an owned cell. */
static const double *ghost_news(const Band *band, LocalIndex cell) {
  const LocalIndex ghost = cell - band->space->domain->owned;
  return ghost < 0 ? NULL : band->halo.ghost + (size_t)ghost * NEWS;
}

static double depth_of(const Band *band, LocalIndex cell) {
  const double *news = ghost_news(band, cell);
  return news ? news[NEWS_DEPTH] : band->depth[cell];
}

static bool is_positive(const Band *band, const double *state, LocalIndex cell) {
  const double *news = ghost_news(band, cell);
  return (news ? news[0] : state[space_index(band->space, cell, 0)]) > 0;
}

/* ---- The front ---- */

static bool holds_front(const Band *band, const double *state, LocalIndex cell) {
  if (extension_may_vanish(&band->extension, state, cell)) return true;
  const bool positive = is_positive(band, state, cell);
  const LocalIndex *across = neighbours(band, cell);
  for (int face = 0; face < band->space->domain->faces; face++)
    if (across[face] != NO_NEIGHBOUR && is_positive(band, state, across[face]) != positive)
      return true;
  return false;
}

/* Leaves in the band only those of its cells that hold the front. */
static void keep_front(Band *band, const double *state) {
  const LocalIndex count = band->count;
  band->count = 0;
  for (LocalIndex i = 0; i < count; i++) {
    const LocalIndex cell = band->cells[i];
    band->depth[cell] = 0;
    if (holds_front(band, state, cell)) join(band, cell, band->front_depth);
  }
}

static void take_every_cell(Band *band) {
  band->count = 0;
  for (LocalIndex cell = 0; cell < band->space->domain->owned; cell++) join(band, cell, 1);
}

/* Data of the other sign are a front at the wall. Returns whether one was outside the band. */
static bool add_wall_fronts(Band *band, double time, const double *state) {
  bool unforeseen = false;
  for (const Side *wall = band->walls; wall < band->walls + band->wall_count; wall++) {
    const bool positive = boundary_value(band->op->boundary, *wall, time) > 0;
    if (band->depth[wall->cell] > 0 || positive == is_positive(band, state, wall->cell)) continue;
    join(band, wall->cell, band->front_depth);
    unforeseen |= !was_live(band, wall->cell);
  }
  return unforeseen;
}

/* ---- The layers ---- */

/* Adds the neighbours of the last layer, which begins at `first`, and of its ghosts. */
static void add_layer(Band *band, LocalIndex first, int depth) {
  const Domain *domain = band->space->domain;
  const LocalIndex end = band->count;
  for (LocalIndex i = first; i < end; i++) {
    const LocalIndex *across = neighbours(band, band->cells[i]);
    for (int face = 0; face < domain->faces; face++)
      if (across[face] != NO_NEIGHBOUR && across[face] < domain->owned &&
          band->depth[across[face]] == 0)
        join(band, across[face], depth);
  }
  for (LocalIndex i = 0; i < band->halo.shared_count; i++) {
    const LocalIndex cell = band->halo.shared[i], *across = neighbours(band, cell);
    for (int face = 0; face < domain->faces && band->depth[cell] == 0; face++)
      if (across[face] >= domain->owned && depth_of(band, across[face]) > depth)
        join(band, cell, depth);
  }
}

/* Passes the front's slope on to a cell, and fills it if it is new. The outermost layer is always
 * filled: with nothing to enter it, it would drift in the long run. */
static void continue_into(Band *band, LocalIndex cell, double ceiling, double *state) {
  const LocalIndex *across = neighbours(band, cell);
  const bool stale = band->depth[cell] == 1 || !was_live(band, cell);
  const double *donors[MAX_FACES] = {0};
  double news[MAX_FACES][NEWS], slope = 0;
  for (int face = 0; face < band->space->domain->faces; face++) {
    if (across[face] == NO_NEIGHBOUR || depth_of(band, across[face]) <= band->depth[cell]) continue;
    donors[face] = ghost_news(band, across[face]);
    slope = fmax(slope, donors[face] ? donors[face][NEWS_SLOPE] : band->slope[across[face]]);
    if (donors[face] || !stale) continue;
    write_news(band, state, across[face], news[face]);
    donors[face] = news[face];
  }
  band->slope[cell] = slope;
  const FillLimits limits = {.slope = slope, .size = ceiling};
  if (stale) extension_fill(&band->extension, cell, donors, limits, state);
}

static Status add_layers(Band *band, double ceiling, double *state) {
  for (LocalIndex i = 0; i < band->count; i++)
    band->slope[band->cells[i]] = extension_slope(&band->extension, state, band->cells[i]);
  LocalIndex first = 0;
  for (int depth = band->front_depth - 1; depth > 0; depth--) {
    TRY(exchange(band, state));
    const LocalIndex end = band->count;
    add_layer(band, first, depth);
    first = end;
    for (LocalIndex i = first; i < band->count; i++)
      continue_into(band, band->cells[i], ceiling, state);
  }
  return STATUS_OK;
}

/* ---- Moving ---- */

/* The depths of the ghosts must be known. */
static void publish(Band *band) {
  const Domain *domain = band->space->domain;
  mask_freeze_all(&band->mask);
  for (LocalIndex i = 0; i < band->count; i++) {
    const LocalIndex cell = band->cells[i], *across = neighbours(band, cell);
    bool cut[MAX_FACES] = {0};
    for (int face = 0; face < domain->faces && band->depth[cell] == 1; face++)
      cut[face] = across[face] != NO_NEIGHBOUR && depth_of(band, across[face]) == 0;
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
    take_every_cell(band);
  }
  TRY(exchange(band, state));
  keep_front(band, state);
  const bool unforeseen = add_wall_fronts(band, time, state);
  TRY(add_layers(band, ceiling, state));
  TRY(exchange(band, state));
  publish(band);
  take_stock(band, time, unforeseen);
  op->times.cells += clock_seconds() - start;
  return STATUS_OK;
}

Status band_restore(Band *band, const double *state) {
  band->count = 0;
  for (LocalIndex cell = 0; cell < band->space->domain->owned; cell++)
    if (band->depth[cell] > 0) band->cells[band->count++] = cell;
  TRY(exchange(band, state));
  publish(band);
  take_stock(band, 0, false);
  return STATUS_OK;
}

/* ---- Setting up ---- */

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
                 .depth_space = *space,
                 .every_block = op->active};
  band->depth_space.basis = basis_create(space->basis.shape, 0, false);
  band->depth_space.width = 1;
  band->depth_space.size = (size_t)space->blocks * space->lanes;
  ALLOCATE(pool, band->depth, band->depth_space.size);
  ALLOCATE(pool, band->slope, space->domain->owned);
  ALLOCATE(pool, band->cells, space->domain->owned);
  TRY(mask_create(pool, op, &band->mask));
  take_every_cell(band);
  return list_walls(pool, band);
}

Status band_create(Pool *pool, Operator *op, Band **band) {
  *band = NULL;
  if (!op->spec.problem->narrow_band) return STATUS_OK;
  TRY(band_check_hamiltonian(op->spec));
  TRY_ALL(op->spec.domain->comm, create_locally(pool, op, band));
  return halo_create(pool, op->spec.domain, NEWS, &(*band)->halo);
}

Band *operator_band(const Operator *op) { return op->band; }

/* The front crosses at most one cell between two moves. */
int64_t band_interval(const Band *band, double reach) {
  const double heights = HEIGHTS_PER_CELL[band->space->basis.shape];
  return (int64_t)fmax(1, fmin(heights / (band->op->stability.courant * reach), LONGEST_INTERVAL));
}

double *band_depths(Band *band, const Space **space) {
  *space = &band->depth_space;
  return band->depth;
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
