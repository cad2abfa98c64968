#include "scheme/safeguard/safeguard.h"

#include "base/clock.h"
#include "expr/algebra.h"
#include "kernel/check.h"
#include "lattice/patch.h"
#include "lattice/reference.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "scheme/boundary.h"
#include "scheme/safeguard/node_table.h"
#include "scheme/safeguard/rough_start.h"
#include "scheme/safeguard/steep_cells.h"
#include "scheme/safeguard/subcell_speeds.h"
#include "scheme/tiled/tiled.h"
#include "scheme/tuning.h"

#include <math.h>
#include <string.h>

/* A patch with this core stays in the second-level cache. */
enum { MOST_CORE = 256 };

/* What a ghost's owner sends in each step, before the values. */
typedef enum { FROZEN, BY_MODES, BY_NODES } GhostKind;

struct Safeguard {
  Discretisation on;
  Tiled *engine;
  const BlockList *active;
  LatticeTables lattice;
  double troubled_steps, cell_steps;

  /* The rest is on the present mesh. */
  Stars stars;
  Patch patch;
  Check check;
  NodeTable coefficients, obstacle;
  Halo start_halo, fixed_halo; /* the second holds a ghost's edges and coefficients */
  bool *present;               /* with a narrow band: which cells and ghosts are not frozen */

  /* By owned cell: 1 if it was troubled in the last step, else 0. Where the modes cannot hold the
   * monotone values, those follow. */
  double *troubled;
  int troubled_width;
  LinearCells linear;

  int data_width;                  /* the wall data of a cell: 0 if no wall has any */
  LaneSet *steep, *troubled_lanes; /* [block] */
  LocalIndex *suspects;
  double *mended;  /* [suspect][troubled_width], until no patch reads the last step's */
  double end_time; /* of the step under way */
};

double safeguard_bytes_per_cell(const Basis *basis, int coefficients, bool obstacle) {
  const int nodes =
      basis_create(basis->shape, basis->degree, basis->shape == SHAPE_RECTANGLE).modes;
  const int subcells = basis->shape == SHAPE_SEGMENT
                           ? basis->degree
                           : (int)basis->shape * basis->degree * basis->degree;
  const int kept = 1 + (nodes > basis->modes ? nodes : 0);
  return sizeof(LocalIndex) +
         (double)sizeof(double) * (kept + coefficients * (nodes + subcells) + obstacle * nodes);
}

static Status allocate_check(Pool *pool, Safeguard *safeguard) {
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

Status safeguard_create(Pool *pool, Tiled *engine, const BlockList *active, Safeguard **created) {
  ALLOCATE(pool, *created, 1);
  **created = (Safeguard){.on = engine->spec.on, .engine = engine, .active = active};
  return lattice_tables_create(pool, &engine->spec.on.space->basis, &(*created)->lattice);
}

static Status create_tables(Pool *pool, Safeguard *safeguard, CellFields *cell_fields) {
  const Discretisation on = safeguard->on;
  Kernel *kernel = &safeguard->engine->kernel;
  ALLOCATE(pool, safeguard->steep, on.space->blocks);
  ALLOCATE(pool, safeguard->troubled_lanes, on.space->blocks);
  const LatticeTables *lattice = &safeguard->lattice;
  const Expr *obstacle = &on.equation->obstacle;
  TRY(node_table_create(pool, on, lattice, lattice->nodes + lattice->subcells, kernel->coefficients,
                        &safeguard->coefficients));
  TRY(choose_subcell_speeds(kernel, &safeguard->coefficients));
  TRY(node_table_create(pool, on, lattice, lattice->nodes,
                        (ExprList){*obstacle != EXPR_NONE, obstacle}, &safeguard->obstacle));
  for (int i = 0; i < on.equation->boundary_count; i++)
    if (on.equation->boundaries[i].value != EXPR_NONE)
      safeguard->data_width = on.space->domain->faces * lattice->face_nodes;
  safeguard->troubled_width = 1 + (lattice_matches_modes(lattice) ? 0 : lattice->nodes);
  const CellField troubled = {.name = "troubled",
                              .layout = space_by_cell(on.space->domain, safeguard->troubled_width),
                              .first_format = 2};
  TRY(cell_fields_add(pool, cell_fields, troubled, &safeguard->troubled));
  safeguard->linear = (LinearCells){lattice, safeguard->troubled, safeguard->troubled_width};
  return STATUS_OK;
}

static Status create_work(Pool *pool, Safeguard *safeguard, bool banded) {
  const Discretisation on = safeguard->on;
  const LocalIndex owned = on.space->domain->owned;
  TRY(patch_create(pool, &safeguard->lattice, &safeguard->stars, on.space->lanes, MOST_CORE,
                   &safeguard->patch));
  ALLOCATE(pool, safeguard->suspects, owned);
  ALLOCATE(pool, safeguard->mended, (size_t)owned * safeguard->troubled_width);
  if (banded) ALLOCATE(pool, safeguard->present, owned + safeguard->stars.ghosts);
  return allocate_check(pool, safeguard);
}

static void copy_strided(int count, const double *from, int from_stride, double *to,
                         int to_stride) {
  for (int i = 0; i < count; i++) to[i * to_stride] = from[i * from_stride];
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

static Status share_fixed_values(Pool *pool, Safeguard *safeguard) {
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

Status safeguard_attach(Pool *pool, Safeguard *safeguard, bool banded, CellFields *cell_fields) {
  const Discretisation on = safeguard->on;
  const Domain *domain = on.space->domain;
  TRY_ALL(domain->comm, create_tables(pool, safeguard, cell_fields));
  TRY(find_steep_cells(on.element, &safeguard->coefficients, on.space->lanes, safeguard->steep));
  for (LocalIndex block = 0; block < on.space->blocks; block++)
    safeguard->engine->steep |= safeguard->steep[block];
  safeguard->engine->steep = comm_any(domain->comm, safeguard->engine->steep);
  TRY(stars_create(pool, domain, patch_rings(&safeguard->lattice), &safeguard->stars));
  TRY_ALL(domain->comm, create_work(pool, safeguard, banded));
  TRY(stars_halo_create(pool, &safeguard->stars,
                        1 + safeguard->lattice.nodes + safeguard->data_width,
                        &safeguard->start_halo));
  return share_fixed_values(pool, safeguard);
}

static double *troubled_row(const Safeguard *safeguard, LocalIndex cell) {
  return safeguard->troubled + (size_t)cell * safeguard->troubled_width;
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

static void mark_present(Safeguard *safeguard, bool present) {
  const BlockList active = *safeguard->active;
  const int lanes = safeguard->patch.lanes;
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    for (LaneSet left = active.live[*block]; left; left &= left - 1)
      safeguard->present[*block * lanes + __builtin_ctz(left)] = present;
}

static Status begin_exchange(Safeguard *safeguard, const double *start) {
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

static Status end_exchange(Safeguard *safeguard) {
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

/* Takes the kernel's marks. A cell that was troubled stays suspect. */
static LocalIndex list_suspects(Safeguard *safeguard) {
  const BlockList active = *safeguard->active;
  const int lanes = safeguard->patch.lanes;
  LocalIndex count = 0;
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++) {
    CellBlock *cells = &safeguard->engine->plan.cell_blocks[*block];
    for (LaneSet left =
             (cells->suspect | safeguard->troubled_lanes[*block] | safeguard->steep[*block]) &
             cells->live;
         left; left &= left - 1)
      safeguard->suspects[count++] = *block * lanes + __builtin_ctz(left);
    cells->suspect = 0;
  }
  return count;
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

static void check_suspects(Safeguard *safeguard, LocalIndex first, LocalIndex count, double time,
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

static void record_verdicts(Safeguard *safeguard, LocalIndex count) {
  const int width = safeguard->troubled_width, lanes = safeguard->patch.lanes;
  for (LocalIndex i = 0; i < count; i++) {
    const LocalIndex cell = safeguard->suspects[i];
    const double *row = safeguard->mended + (size_t)i * width;
    copy_strided(width, row, 1, troubled_row(safeguard, cell), 1);
    LaneSet *set = &safeguard->troubled_lanes[cell >> __builtin_ctz(lanes)];
    const LaneSet bit = (LaneSet)(1U << (cell & (lanes - 1)));
    *set = row[0] != 0 ? *set | bit : *set & (LaneSet)~bit;
    safeguard->troubled_steps += row[0];
  }
  safeguard->cell_steps += safeguard->stars.domain->owned;
}

Status safeguard_apply(Safeguard *safeguard, double time, double step, const double *start,
                       double *state) {
  const double begun = clock_seconds();
  if (safeguard->present) mark_present(safeguard, true);
  safeguard->end_time = time + step;
  TRY(begin_exchange(safeguard, start));
  const LocalIndex count = list_suspects(safeguard);
  TRY(end_exchange(safeguard));
  safeguard->check.step = step;
  for (LocalIndex first = 0; first < count; first += MOST_CORE)
    check_suspects(safeguard, first, count - first < MOST_CORE ? count - first : MOST_CORE, time,
                   start, state);
  record_verdicts(safeguard, count);
  if (safeguard->present) mark_present(safeguard, false);
  safeguard->on.meters->times.cells += clock_seconds() - begun;
  return STATUS_OK;
}

const LinearCells *safeguard_linear_cells(const Safeguard *safeguard) {
  return safeguard ? &safeguard->linear : NULL;
}

bool safeguard_stands_alone(const Safeguard *safeguard) {
  return safeguard->engine->sensed &&
         is_homogeneous(&safeguard->engine->traits, safeguard->on.meters->scales.gradient);
}

void safeguard_skip(Safeguard *safeguard) {
  const LocalIndex count = list_suspects(safeguard);
  for (LocalIndex i = 0; i < count; i++) safeguard_forget(safeguard, safeguard->suspects[i]);
}

void safeguard_forget(Safeguard *safeguard, LocalIndex cell) {
  const int lanes = safeguard->patch.lanes;
  memset(troubled_row(safeguard, cell), 0, safeguard->troubled_width * sizeof(double));
  safeguard->troubled_lanes[cell / lanes] &= (LaneSet) ~(1U << cell % lanes);
}

double safeguard_troubled_share(const Safeguard *safeguard) {
  double sums[2] = {safeguard->troubled_steps, safeguard->cell_steps};
  MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, safeguard->stars.domain->comm);
  return sums[1] > 0 ? sums[0] / sums[1] : 0;
}

static void mark_troubled(Safeguard *safeguard, LocalIndex cell) {
  const int lanes = safeguard->patch.lanes;
  safeguard->troubled_lanes[cell / lanes] |= (LaneSet)(1U << cell % lanes);
}

void safeguard_restore(Safeguard *safeguard) {
  for (LocalIndex cell = 0; cell < safeguard->stars.domain->owned; cell++)
    if (*troubled_row(safeguard, cell) != 0) mark_troubled(safeguard, cell);
}

Status safeguard_start(Safeguard *safeguard, double *state) {
  SCRATCH(scratch);
  const Discretisation on = safeguard->on;
  RoughStart start = {.domain = on.space->domain,
                      .lattice = &safeguard->lattice,
                      .convexity = convexity_of(&safeguard->engine->traits),
                      .smooth_curvature =
                          smooth_curvature(on.space->domain, on.meters->scales.gradient) / 3};
  const Equation *equation = on.equation;
  const Expr initial =
      equation->obstacle == EXPR_NONE
          ? equation->initial
          : expr_binary(equation->graph, OPERATION_MAX, equation->initial, equation->obstacle);
  TRY_ALL(on.space->domain->comm,
          initial == EXPR_NONE
              ? STATUS_INPUT
              : sampler_create(&scratch, on.fields, (ExprList){1, &initial}, &start.initial));
  const LocalIndex count = list_suspects(safeguard);
  for (const LocalIndex *cell = safeguard->suspects; cell < safeguard->suspects + count; cell++) {
    double modes[MAX_MODES], row[1 + MAX_LATTICE_NODES] = {1};
    space_read(on.space, state, *cell, modes);
    if (!rough_start_in_cell(&start, *cell, modes, row + 1)) continue;
    lattice_fit(&safeguard->lattice, row + 1, modes);
    space_write(on.space, state, *cell, modes);
    copy_strided(safeguard->troubled_width, row, 1, troubled_row(safeguard, *cell), 1);
    mark_troubled(safeguard, *cell);
  }
  return STATUS_OK;
}
