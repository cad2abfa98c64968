#include "scheme/safeguard/safeguard.h"

#include "base/clock.h"
#include "expr/algebra.h"
#include "lattice/reference.h"
#include "parallel/agree.h"
#include "scheme/filter.h"
#include "scheme/safeguard/barriers.h"
#include "scheme/safeguard/packing.h"
#include "scheme/safeguard/rough_start.h"
#include "scheme/safeguard/steep_cells.h"
#include "scheme/safeguard/subcell_speeds.h"

#include <string.h>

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
  ALLOCATE(pool, safeguard->doubted, on.space->blocks);
  const LatticeTables *lattice = &safeguard->lattice;
  const Expr *obstacle = &on.equation->obstacle;
  TRY(node_table_create(pool, on, lattice, lattice->nodes + lattice->subcells, kernel->coefficients,
                        &safeguard->coefficients));
  TRY(slowness_create(pool, kernel, on.space->domain, safeguard->coefficients.sampler,
                      &safeguard->slowness));
  choose_subcell_speeds(&safeguard->slowness, &safeguard->coefficients);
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
  safeguard->troubled_cells =
      (TroubledCells){lattice, safeguard->troubled, safeguard->troubled_width};
  return STATUS_OK;
}

static Status create_work(Pool *pool, Safeguard *safeguard, bool banded) {
  const Discretisation on = safeguard->on;
  const LocalIndex owned = on.space->domain->owned;
  TRY(patch_create(pool, &safeguard->lattice, &safeguard->stars, on.space->lanes, MOST_CORE,
                   &safeguard->patch));
  ALLOCATE(pool, safeguard->suspects, owned);
  ALLOCATE(pool, safeguard->mended, (size_t)owned * safeguard->troubled_width);
  safeguard->stepped_cells = owned;
  safeguard->own = NULL;
  safeguard->present = NULL;
  if (banded) ALLOCATE(pool, safeguard->present, owned + safeguard->stars.ghosts);
  return allocate_check(pool, safeguard);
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

static Status track_presence(Pool *pool, Safeguard *safeguard) {
  if (safeguard->present) return STATUS_OK;
  ALLOCATE(pool, safeguard->present, safeguard->stars.domain->owned + safeguard->stars.ghosts);
  return STATUS_OK;
}

Status safeguard_part(Pool *mesh_pool, Safeguard *safeguard, const bool *held,
                      SafeguardPart *part) {
  const Domain *domain = safeguard->stars.domain;
  *part = (SafeguardPart){.halo = safeguard->start_halo};
  for (LocalIndex cell = 0; cell < domain->owned; cell++) part->cells += !held || held[cell];
  if (!held) return STATUS_OK;
  TRY_ALL(domain->comm, track_presence(mesh_pool, safeguard));
  return halo_part(mesh_pool, &safeguard->start_halo, held, &part->halo);
}

void safeguard_select(Safeguard *safeguard, const SafeguardPart *part) {
  safeguard->start_halo = part->halo;
  safeguard->stepped_cells = part->cells;
  safeguard->own = part->own;
}

static void mark_present(Safeguard *safeguard, bool present) {
  const BlockList active = *safeguard->active;
  const int lanes = safeguard->patch.lanes;
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    for (LaneSet left = active.live[*block]; left; left &= left - 1)
      safeguard->present[*block * lanes + __builtin_ctz(left)] = present;
}

static LaneSet unchecked_lanes(const Safeguard *safeguard, LocalIndex block) {
  return safeguard->own ? (LaneSet) ~(safeguard->own[block] | safeguard->doubted[block]) : 0;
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
             cells->live & ~unchecked_lanes(safeguard, *block);
         left; left &= left - 1)
      safeguard->suspects[count++] = *block * lanes + __builtin_ctz(left);
    cells->suspect = 0;
  }
  return count;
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
  safeguard->cell_steps += safeguard->stepped_cells;
}

static void forget_unchecked(Safeguard *safeguard) {
  const BlockList active = *safeguard->active;
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    for (LaneSet left = safeguard->troubled_lanes[*block] & active.live[*block] &
                        unchecked_lanes(safeguard, *block);
         left; left &= left - 1)
      safeguard_forget(safeguard, *block * safeguard->patch.lanes + __builtin_ctz(left));
}

Status safeguard_apply(Safeguard *safeguard, double time, double step, const double *start,
                       double *state) {
  const double begun = clock_seconds();
  if (safeguard->present) mark_present(safeguard, true);
  safeguard->end_time = time + step;
  TRY(begin_start_exchange(safeguard, start));
  const LocalIndex count = list_suspects(safeguard);
  TRY(end_start_exchange(safeguard));
  safeguard->check.step = step;
  for (LocalIndex first = 0; first < count; first += MOST_CORE)
    check_suspects(safeguard, first, count - first < MOST_CORE ? count - first : MOST_CORE, time,
                   start, state);
  record_verdicts(safeguard, count);
  if (safeguard->own) forget_unchecked(safeguard);
  if (safeguard->present) mark_present(safeguard, false);
  safeguard->on.meters->times.cells += clock_seconds() - begun;
  return STATUS_OK;
}

const TroubledCells *safeguard_troubled_cells(const Safeguard *safeguard) {
  return safeguard ? &safeguard->troubled_cells : NULL;
}

bool safeguard_stands_alone(const Safeguard *safeguard) {
  return tiled_relies_on_filter(safeguard->engine);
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

void safeguard_doubt(Safeguard *safeguard, LocalIndex cell, bool doubted) {
  const int lanes = safeguard->patch.lanes;
  const LaneSet bit = (LaneSet)(1U << cell % lanes);
  LaneSet *set = &safeguard->doubted[cell / lanes];
  *set = doubted ? *set | bit : *set & (LaneSet)~bit;
}

void safeguard_put_back(Safeguard *safeguard, LocalIndex cell, const double *row) {
  if (*row == 0 && *troubled_row(safeguard, cell) == 0) return;
  safeguard_forget(safeguard, cell);
  if (*row == 0) return;
  copy_strided(safeguard->troubled_width, row, 1, troubled_row(safeguard, cell), 1);
  mark_troubled(safeguard, cell);
}

void safeguard_restore(Safeguard *safeguard) {
  for (LocalIndex cell = 0; cell < safeguard->stars.domain->owned; cell++)
    if (*troubled_row(safeguard, cell) != 0) mark_troubled(safeguard, cell);
}

Status safeguard_start(Safeguard *safeguard, double *state) {
  SCRATCH(scratch);
  const Discretisation on = safeguard->on;
  if (!safeguard->barriers_sought) seek_thin_barriers(safeguard);
  safeguard->barriers_sought = true;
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
