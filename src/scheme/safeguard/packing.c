#include "scheme/safeguard/packing.h"

#include "base/clock.h"
#include "scheme/boundary.h"

#include <math.h>
#include <string.h>

/* What a ghost's owner sends in each step, before the values. */
typedef enum { FROZEN, BY_MODES, BY_NODES } GhostKind;

Status allocate_check(Pool *pool, Safeguard *safeguard) {
  const LatticeTables *lattice = &safeguard->lattice;
  const size_t cells = safeguard->patch.most_cells;
  Check *check = &safeguard->check;
  *check = (Check){.lattice = lattice, .nodes = safeguard->patch.nodes};
  ALLOCATE(pool, check->records, cells * lattice->nodes * NODE_RECORD);
  ALLOCATE(pool, check->lanes, cells / safeguard->patch.lanes);
  ALLOCATE(pool, check->start, cells * lattice->nodes);
  ALLOCATE(pool, check->edges, cells * CHECK_EDGES);
  ALLOCATE(pool, check->coefficients, cells * safeguard->coefficients.width);
  ALLOCATE(pool, check->end, MOST_CORE * lattice->modes);
  ALLOCATE(pool, check->mended, MOST_CORE * lattice->nodes);
  if (safeguard->data_width) ALLOCATE(pool, check->data, cells * safeguard->data_width);
  if (safeguard->obstacle.width) ALLOCATE(pool, check->obstacle, MOST_CORE * lattice->nodes);
  return STATUS_OK;
}

static void write_edges(const Domain *domain, LocalIndex cell, double *edges, int stride) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  const bool plane = domain->shape != SHAPE_SEGMENT;
  edges[0] = corner[1].x - corner[0].x;
  edges[stride] = corner[1].y - corner[0].y;
  edges[2 * stride] = plane ? corner[domain->faces - 1].x - corner[0].x : 0;
  edges[3 * stride] = plane ? corner[domain->faces - 1].y - corner[0].y : 1;
}

static const double *table_row(const NodeTable *table, LocalIndex cell) {
  return table->values + (size_t)cell * table->width;
}

Status share_fixed_values(Pool *pool, Safeguard *safeguard) {
  const NodeTable *coefficients = &safeguard->coefficients;
  Halo *halo = &safeguard->fixed_halo;
  TRY(stars_halo_create(pool, &safeguard->stars, CHECK_EDGES + coefficients->width, halo));
  for (LocalIndex i = 0; i < halo->shared_count; i++) {
    double *row = halo->outgoing + (size_t)i * halo->width;
    write_edges(coefficients->domain, halo->shared[i], row, 1);
    copy_strided(coefficients->width, table_row(coefficients, halo->shared[i]), 1,
                 row + CHECK_EDGES, 1);
  }
  TRY(halo_begin(halo));
  return halo_end(halo);
}

/* Where an owned cell's modes lie in a state. */
static size_t first_mode(const Safeguard *safeguard, LocalIndex cell) {
  return patch_position(&safeguard->patch, cell, safeguard->lattice.modes);
}

/* Writes an owned cell's values at the start of the step, and returns whether they are nodal. */
static bool write_start(const Safeguard *safeguard, const double *start, LocalIndex cell,
                        double *values, int stride) {
  const bool nodal = safeguard->troubled_width > 1 && *troubled_row(safeguard, cell) != 0;
  if (nodal)
    copy_strided(safeguard->lattice.nodes, troubled_row(safeguard, cell) + 1, 1, values, stride);
  else
    copy_strided(safeguard->lattice.modes, start + first_mode(safeguard, cell),
                 safeguard->patch.lanes, values, stride);
  return nodal;
}

/* NaN stands for a face without data. */
static void write_wall_data(const Safeguard *safeguard, LocalIndex cell, double *data, int stride) {
  const int count = safeguard->lattice.face_nodes;
  for (int face = 0; face < safeguard->data_width / count; face++) {
    const Side wall = {cell, face};
    const bool given = stars_across(&safeguard->stars, cell, face).cell == NO_NEIGHBOUR &&
                       boundary_has_data(safeguard->engine->boundary, wall);
    for (int step = 0; step < count; step++)
      data[(face * count + step) * stride] =
          given ? boundary_value(safeguard->engine->boundary, wall,
                                 (double)step / safeguard->lattice.order, safeguard->end_time)
                : NAN;
  }
}

Status begin_start_exchange(Safeguard *safeguard, const double *start) {
  Halo *halo = &safeguard->start_halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++) {
    double *row = halo->outgoing + (size_t)i * halo->width;
    if (safeguard->present && !safeguard->present[halo->shared[i]])
      row[0] = FROZEN;
    else
      row[0] = write_start(safeguard, start, halo->shared[i], row + 1, 1) ? BY_NODES : BY_MODES;
    write_wall_data(safeguard, halo->shared[i], row + 1 + safeguard->lattice.nodes, 1);
  }
  return halo_begin(halo);
}

Status end_start_exchange(Safeguard *safeguard) {
  Halo *halo = &safeguard->start_halo;
  const double start = clock_seconds();
  TRY(halo_end(halo));
  const double idle = clock_seconds() - start;
  safeguard->on.meters->times.halo_wait += idle;
  safeguard->on.meters->times.cells -= idle;
  for (LocalIndex ghost = 0; safeguard->present && ghost < safeguard->stars.ghosts; ghost++)
    safeguard->present[safeguard->stars.domain->owned + ghost] =
        halo->ghost[(size_t)ghost * halo->width] != FROZEN;
  return STATUS_OK;
}

static void pack_cell(const Safeguard *safeguard, const double *start, LocalIndex place) {
  const Patch *patch = &safeguard->patch;
  const Check *check = &safeguard->check;
  const Domain *domain = safeguard->stars.domain;
  const LocalIndex cell = patch->cells[place], ghost = cell - domain->owned;
  const int lanes = patch->lanes, nodes = safeguard->lattice.nodes,
            terms = safeguard->coefficients.width;
  double *values = check->start + patch_position(patch, place, nodes);
  double *edges = check->edges + patch_position(patch, place, CHECK_EDGES);
  double *coefficients = check->coefficients + patch_position(patch, place, terms);
  double *data =
      check->data ? check->data + patch_position(patch, place, safeguard->data_width) : NULL;
  CheckBlock *block = &check->lanes[place >> __builtin_ctz(lanes)];
  const LaneSet bit = (LaneSet)(1U << (place & (lanes - 1)));
  if (bit == 1) *block = (CheckBlock){0};
  if (ghost < 0) {
    if (write_start(safeguard, start, cell, values, lanes)) block->nodal |= bit;
    write_edges(domain, cell, edges, lanes);
    if (data) write_wall_data(safeguard, cell, data, lanes);
    copy_strided(terms, table_row(&safeguard->coefficients, cell), 1, coefficients, lanes);
  } else {
    const double *sent = safeguard->start_halo.ghost + (size_t)ghost * safeguard->start_halo.width;
    const double *fixed = safeguard->fixed_halo.ghost + (size_t)ghost * (CHECK_EDGES + terms);
    if (sent[0] == BY_NODES) block->nodal |= bit;
    copy_strided(nodes, sent + 1, 1, values, lanes);
    if (data) copy_strided(safeguard->data_width, sent + 1 + nodes, 1, data, lanes);
    copy_strided(CHECK_EDGES, fixed, 1, edges, lanes);
    copy_strided(terms, fixed + CHECK_EDGES, 1, coefficients, lanes);
  }
  for (int face = 0; face < domain->faces; face++) {
    const LocalIndex other = stars_across(&safeguard->stars, cell, face).cell;
    if (other < 0 || (safeguard->present && !safeguard->present[other])) block->open[face] |= bit;
    if (data && !isnan(data[face * safeguard->lattice.face_nodes * lanes]))
      block->given[face] |= bit;
  }
}

static void pack_core_cell(const Safeguard *safeguard, double time, const double *state,
                           LocalIndex place) {
  const Patch *patch = &safeguard->patch;
  const Check *check = &safeguard->check;
  const LocalIndex cell = patch->cells[place];
  const int modes = safeguard->lattice.modes, nodes = safeguard->lattice.nodes;
  copy_strided(modes, state + first_mode(safeguard, cell), patch->lanes,
               check->end + patch_position(patch, place, modes), patch->lanes);
  if (safeguard->steep[cell / patch->lanes] >> cell % patch->lanes & 1)
    check->lanes[place / patch->lanes].steep |= (LaneSet)(1U << place % patch->lanes);
  if (!check->obstacle) return;
  if (obstacle_moves(safeguard->on.equation)) node_table_refill(&safeguard->obstacle, time, cell);
  copy_strided(nodes, table_row(&safeguard->obstacle, cell), 1,
               check->obstacle + patch_position(patch, place, nodes), patch->lanes);
}

static void unpack_verdict(const Safeguard *safeguard, LocalIndex place, double *state,
                           double *row) {
  const Patch *patch = &safeguard->patch;
  const Check *check = &safeguard->check;
  const int lanes = patch->lanes, modes = safeguard->lattice.modes;
  const int width = safeguard->troubled_width;
  memset(row, 0, width * sizeof *row);
  if (!(check->lanes[place >> __builtin_ctz(lanes)].troubled >> (place & (lanes - 1)) & 1)) return;
  row[0] = 1;
  copy_strided(modes, check->end + patch_position(patch, place, modes), lanes,
               state + first_mode(safeguard, patch->cells[place]), lanes);
  copy_strided(width - 1, check->mended + patch_position(patch, place, safeguard->lattice.nodes),
               lanes, row + 1, 1);
}

void check_suspects(Safeguard *safeguard, LocalIndex first, LocalIndex count, double time,
                    const double *start, double *state) {
  Patch *patch = &safeguard->patch;
  Check *check = &safeguard->check;
  const int lanes = patch->lanes;
  patch_select(patch, safeguard->suspects + first, count, safeguard->present);
  check->core_blocks = (patch->core + lanes - 1) / lanes;
  check->ring_blocks = (patch->core_and_ring + lanes - 1) / lanes;
  check->blocks = (patch->cell_count + lanes - 1) / lanes;
  check->node_count = patch->node_count;
  for (LocalIndex place = 0; place < check->blocks * lanes; place++)
    pack_cell(safeguard, start, place);
  for (LocalIndex place = 0; place < count; place++)
    pack_core_cell(safeguard, time + check->step, state, place);
  tiled_check(safeguard->engine, time + check->step / 2, check);
  for (LocalIndex place = 0; place < count; place++)
    unpack_verdict(safeguard, place, state,
                   safeguard->mended + (size_t)(first + place) * safeguard->troubled_width);
}
