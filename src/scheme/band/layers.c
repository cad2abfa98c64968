#include "scheme/band/layers.h"

#include "scheme/constants.h"

#include <math.h>

static bool was_live(const Band *band, LocalIndex cell) {
  return band->mask.live[cell / band->space->lanes] >> cell % band->space->lanes & 1;
}

static const double *modes_of(const Band *band, const double *state, LocalIndex cell) {
  return state + space_index(band->space, cell, 0);
}

static void join(Band *band, LocalIndex cell, double depth) {
  band->depth[cell] = depth;
  band->cells[band->count++] = cell;
}

static void write_halo_values(const Band *band, const double *state, LocalIndex cell,
                              double values[HALO_VALUES]) {
  const Space *space = band->space;
  const double *modes = modes_of(band, state, cell);
  for (int i = 0; i < LINEAR_MODES; i++)
    values[i] = i <= shape_dimension(space->basis.shape) ? modes[i * space->lanes] : 0;
  values[HALO_DEPTH] = band->depth[cell];
  values[HALO_SLOPE] = band->slope[cell];
}

Status layers_exchange(Band *band, const double *state) {
  Halo *halo = &band->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    write_halo_values(band, state, halo->shared[i], halo->outgoing + (size_t)i * HALO_VALUES);
  TRY(halo_begin(halo));
  return halo_end(halo);
}

/* NULL for an owned cell. */
static const double *ghost_values(const Band *band, LocalIndex cell) {
  const LocalIndex ghost = cell - band->space->domain->owned;
  return ghost < 0 ? NULL : band->halo.ghost + (size_t)ghost * HALO_VALUES;
}

double layers_depth(const Band *band, LocalIndex cell) {
  const double *values = ghost_values(band, cell);
  return values ? values[HALO_DEPTH] : band->depth[cell];
}

static bool is_positive(const Band *band, const double *state, LocalIndex cell) {
  const double *values = ghost_values(band, cell);
  return (values ? values[0] : *modes_of(band, state, cell)) > 0;
}

static bool holds_front(const Band *band, const double *state, LocalIndex cell) {
  if (mode_bounds_may_vanish(&band->extension.bounds, modes_of(band, state, cell),
                             band->space->lanes))
    return true;
  const bool positive = is_positive(band, state, cell);
  const LocalIndex *across = neighbours(band, cell);
  for (int face = 0; face < band->space->domain->faces; face++)
    if (across[face] != NO_NEIGHBOUR && is_positive(band, state, across[face]) != positive)
      return true;
  return false;
}

void layers_keep_front(Band *band, CellList held, const double *state) {
  const LocalIndex count = band->count;
  band->count = 0;
  for (LocalIndex i = 0; i < count; i++) {
    const LocalIndex cell = band->cells[i];
    band->depth[cell] = 0;
    if (holds_front(band, state, cell)) join(band, cell, band->front_depth);
  }
  for (LocalIndex i = 0; i < held.count; i++)
    if (band->depth[cell_list_item(held, i)] == 0)
      join(band, cell_list_item(held, i), band->front_depth);
}

void layers_take_every_cell(Band *band) {
  band->count = 0;
  for (LocalIndex cell = 0; cell < band->space->domain->owned; cell++) join(band, cell, 1);
}

bool layers_add_wall_fronts(Band *band, double time, const double *state) {
  bool unforeseen = false;
  for (const Side *wall = band->walls; wall < band->walls + band->wall_count; wall++) {
    const bool positive = boundary_value(band->boundary, *wall, 0.5, time) > 0;
    if (band->depth[wall->cell] > 0 || positive == is_positive(band, state, wall->cell)) continue;
    join(band, wall->cell, band->front_depth);
    unforeseen |= !was_live(band, wall->cell);
  }
  return unforeseen;
}

static double substeps_of(const Band *band, LocalIndex cell) {
  return band->substeps ? band->substeps[cell] : 1;
}

static void join_beside(Band *band, LocalIndex cell, double depth) {
  join(band, cell, fmax(depth - 1 / substeps_of(band, cell), 1));
}

/* The band's cells of one depth. Those after them have joined, and are less deep. */
typedef struct {
  LocalIndex first, end;
  double depth;
} Layer;

/* Adds the neighbours of a layer, and of its ghosts. */
static void add_neighbours(Band *band, Layer layer) {
  const Domain *domain = band->space->domain;
  for (LocalIndex i = layer.first; i < layer.end; i++) {
    const LocalIndex *across = neighbours(band, band->cells[i]);
    for (int face = 0; face < domain->faces; face++)
      if (across[face] != NO_NEIGHBOUR && across[face] < domain->owned &&
          band->depth[across[face]] == 0)
        join_beside(band, across[face], layer.depth);
  }
  for (LocalIndex i = 0; i < band->halo.shared_count; i++) {
    const LocalIndex cell = band->halo.shared[i], *across = neighbours(band, cell);
    for (int face = 0; face < domain->faces && band->depth[cell] == 0; face++)
      if (across[face] >= domain->owned && layers_depth(band, across[face]) >= layer.depth)
        join_beside(band, cell, layer.depth);
  }
}

/* Collective. The deepest of the cells after a layer. With local steps they differ in depth. */
static Layer next_layer(Band *band, Layer last) {
  if (!band->substeps) return (Layer){last.end, band->count, last.depth - 1};
  Layer next = {last.end, last.end, 1};
  for (LocalIndex i = last.end; i < band->count; i++)
    if (band->depth[band->cells[i]] > next.depth) next.depth = band->depth[band->cells[i]];
  MPI_Allreduce(MPI_IN_PLACE, &next.depth, 1, MPI_DOUBLE, MPI_MAX, band->space->domain->comm);
  for (LocalIndex i = last.end; i < band->count; i++) {
    const LocalIndex cell = band->cells[i];
    if (band->depth[cell] < next.depth) continue;
    band->cells[i] = band->cells[next.end];
    band->cells[next.end++] = cell;
  }
  return next;
}

/* Passes the front's slope on to a cell, and fills it if it is new. The outermost layer is always
 * filled: with nothing to enter it, it would drift in the long run. */
static void continue_into(Band *band, LocalIndex cell, double ceiling, double *state) {
  const LocalIndex *across = neighbours(band, cell);
  const bool stale = band->depth[cell] == 1 || !was_live(band, cell);
  const double *donors[MAX_FACES] = {0};
  double values[MAX_FACES][HALO_VALUES], slope = 0;
  for (int face = 0; face < band->space->domain->faces; face++) {
    if (across[face] == NO_NEIGHBOUR || layers_depth(band, across[face]) <= band->depth[cell])
      continue;
    donors[face] = ghost_values(band, across[face]);
    slope = fmax(slope, donors[face] ? donors[face][HALO_SLOPE] : band->slope[across[face]]);
    if (donors[face] || !stale) continue;
    write_halo_values(band, state, across[face], values[face]);
    donors[face] = values[face];
  }
  band->slope[cell] = slope;
  if (!stale) return;
  const double layers_between = fmax(band->front_depth - 1 - band->depth[cell], 0);
  const FillLimits limits = {
      .slope = fmin(slope, band_steepest_slope(band)),
      .size = ceiling,
      .most_rise = FILL_MOST_SLOPE * band->initial_slope * (layers_between + 2) *
                   substeps_of(band, cell) / band->layers_per_cell,
      .least_rise = FILL_LEAST_SLOPE * fmin(slope, band->initial_slope) * layers_between};
  extension_fill(&band->extension, cell, donors, limits, state);
  if (band->spec.safeguard) safeguard_forget(band->spec.safeguard, cell);
}

Status layers_grow(Band *band, double ceiling, double *state) {
  for (LocalIndex i = 0; i < band->count; i++)
    band->slope[band->cells[i]] =
        mode_bounds_slope(&band->extension.bounds, band->cells[i],
                          modes_of(band, state, band->cells[i]), band->space->lanes);
  for (Layer layer = {0, band->count, band->front_depth}; layer.depth > 1;) {
    TRY(layers_exchange(band, state));
    add_neighbours(band, layer);
    layer = next_layer(band, layer);
    for (LocalIndex i = layer.first; i < layer.end; i++)
      continue_into(band, band->cells[i], ceiling, state);
  }
  return STATUS_OK;
}
