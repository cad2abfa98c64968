/* A level steps its own cells and its margin, all in the one state. Then the cells that it shares
 * with finer levels are put back to the start of the step, and those levels follow. At the end each
 * cell keeps what its own level found. */
#include "stepper/substeps.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/levels/level.h"

#include <math.h>
#include <string.h>

/* A level that has cells on some rank. */
typedef struct {
  Level level;
  int index;
  double share; /* of the mesh's cells, that it steps */

  /* While the finer levels run: its results in the cells that it has lent. */
  double *phi, *troubled;
} Rung;

struct Substeps {
  const FusedContext *fused;
  const Actions *actions;
  const CellArray *phi;
  Meters *meters;
  Safeguard *safeguard; /* or NULL */
  int troubled_width;   /* of what that keeps for a cell */

  int count;
  Rung rungs[MOST_LEVELS];
  Level whole;
  int64_t band_layout; /* the one that the levels have taken their cells from */

  /* Of the step under way. The safeguard's rows are by cell. */
  const Subdivision *parts;
  double *troubled_start, *troubled_substart;
  SubstepsReport report;
};

static Status allocate(Pool *pool, Substeps prototype, Substeps **created) {
  const Space *space = prototype.phi->space;
  const size_t rows = (size_t)space->domain->owned * prototype.troubled_width;
  ALLOCATE(pool, *created, 1);
  **created = prototype;
  ALLOCATE(pool, (*created)->report.start, space->size);
  ALLOCATE(pool, (*created)->troubled_start, rows);
  ALLOCATE(pool, (*created)->troubled_substart, rows);
  return STATUS_OK;
}

static Status allocate_loans(Pool *pool, const Substeps *substeps, Rung *rung) {
  ALLOCATE(pool, rung->phi, (size_t)rung->level.most_shared * substeps->phi->space->width);
  ALLOCATE(pool, rung->troubled, (size_t)rung->level.most_shared * substeps->troubled_width);
  return STATUS_OK;
}

Status substeps_create(Pool *mesh_pool, const FusedContext *fused, const Actions *actions,
                       const Grading *grading, Substeps **created) {
  const Discretisation on = operator_discretisation(fused->op);
  const Domain *domain = on.space->domain;
  const LevelParts parts = {operator_tiled(fused->op), operator_safeguard(fused->op),
                            operator_active_blocks(fused->op)};
  const CellArray *phi = operator_phi(fused->op);
  const Substeps prototype = {.fused = fused,
                              .actions = actions,
                              .phi = phi,
                              .meters = on.meters,
                              .safeguard = parts.safeguard,
                              .troubled_width = parts.safeguard ? phi->troubled->width : 0,
                              .band_layout = -1};
  TRY_ALL(domain->comm, allocate(mesh_pool, prototype, created));
  Substeps *substeps = *created;
  for (int index = 0; index < grading->forecast.levels; index++) {
    if (grading->cells[index] == 0) continue;
    Rung *rung = &substeps->rungs[substeps->count++];
    rung->index = index;
    rung->share = (double)grading->cells[index] / (double)domain->global_cells;
    TRY(level_create(mesh_pool, parts, grading, index, &rung->level));
    TRY_ALL(domain->comm, allocate_loans(mesh_pool, substeps, rung));
  }
  if (operator_band(fused->op)) band_follow_levels(operator_band(fused->op), grading->own);
  return level_of_all(mesh_pool, parts, &substeps->whole);
}

static void follow_band(Substeps *substeps) {
  const Band *band = operator_band(substeps->fused->op);
  const int64_t layout = band ? band_layouts(band) : 0;
  if (layout == substeps->band_layout) return;
  substeps->band_layout = layout;
  substeps->whole.stepped = operator_active_blocks(substeps->fused->op);
  for (int i = 0; i < substeps->count; i++)
    level_take_cells(&substeps->rungs[i].level, &substeps->whole);
}

static const double *troubled_row(const Substeps *substeps, const double *rows, LocalIndex cell) {
  return rows + (size_t)cell * substeps->troubled_width;
}

/* The rest of a row that starts with 0 is never read. */
static void copy_troubled(const Substeps *substeps, LocalIndex cell, double *row) {
  const double *now = troubled_row(substeps, substeps->phi->troubled->rows, cell);
  row[0] = now[0];
  for (int i = 1; i < substeps->troubled_width && now[0] != 0; i++) row[i] = now[i];
}

static void note_troubled(const Substeps *substeps, Cells cells) {
  for (const LocalIndex *cell = cells.items; cell < cells.items + cells.count; cell++)
    copy_troubled(substeps, *cell,
                  substeps->troubled_substart + (size_t)*cell * substeps->troubled_width);
}

static void put_back(const Substeps *substeps, Cells cells) {
  const Space *space = substeps->phi->space;
  const int width = space->width, lanes = space->lanes;
  for (const LocalIndex *cell = cells.items; cell < cells.items + cells.count; cell++) {
    const size_t first = space_index(space, *cell, 0);
    const double *from = substeps->fused->start + first;
    double *to = substeps->phi->values + first;
    for (int i = 0; i < width; i++) to[i * lanes] = from[i * lanes];
    if (substeps->safeguard)
      safeguard_put_back(substeps->safeguard, *cell,
                         troubled_row(substeps, substeps->troubled_substart, *cell));
  }
}

static void lend(const Substeps *substeps, const Rung *rung) {
  const CellArray *phi = substeps->phi;
  const Cells lent = rung->level.lent;
  for (LocalIndex i = 0; i < lent.count; i++) {
    space_read(phi->space, phi->values, lent.items[i], rung->phi + (size_t)i * phi->space->width);
    if (!substeps->safeguard) continue;
    double *row = rung->troubled + (size_t)i * substeps->troubled_width;
    copy_troubled(substeps, lent.items[i], row);
    if (*row != 0) safeguard_doubt(substeps->safeguard, lent.items[i], true);
  }
  put_back(substeps, lent);
  put_back(substeps, rung->level.borrowed);
}

static void reclaim(const Substeps *substeps, const Rung *rung) {
  const CellArray *phi = substeps->phi;
  const Cells lent = rung->level.lent;
  for (LocalIndex i = 0; i < lent.count; i++) {
    space_write(phi->space, phi->values, lent.items[i], rung->phi + (size_t)i * phi->space->width);
    if (!substeps->safeguard) continue;
    const double *row = troubled_row(substeps, rung->troubled, i);
    safeguard_put_back(substeps->safeguard, lent.items[i], row);
    if (*row != 0) safeguard_doubt(substeps->safeguard, lent.items[i], false);
  }
}

static Status step_level(Substeps *substeps, const Rung *rung, double time, double step) {
  const FusedContext *fused = substeps->fused;
  double *state = substeps->phi->values;
  operator_select(fused->op, &rung->level);
  TRY(fused_take_stages(fused, time, step, state));
  TRY(operator_constrain(fused->op, time + step, state));
  if (substeps->safeguard) {
    note_troubled(substeps, rung->level.lent);
    note_troubled(substeps, rung->level.borrowed);
    TRY(safeguard_apply(substeps->safeguard, time, step, fused->start, state));
  }
  const Step taken = {.start = time,
                      .end = time + step,
                      .before = {.space = substeps->phi->space, .values = fused->start},
                      .after = *substeps->phi,
                      .changed = rung->level.own};
  TRY(actions_after_substep(substeps->actions, &taken));
  level_rates_take(&substeps->report.rates, rung->index, substeps->meters->report.largest);
  substeps->report.sweeps += rung->share;
  return STATUS_OK;
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each level */
static Status step_from(Substeps *substeps, const Rung *rung, double time, double step) {
  TRY(step_level(substeps, rung, time, step));
  const Rung *finer = rung + 1;
  if (finer == substeps->rungs + substeps->count) return STATUS_OK;
  lend(substeps, rung);
  const int *halvings = substeps->parts->halvings;
  const int pieces = 1 << (halvings[finer->index] - halvings[rung->index]);
  for (int piece = 0; piece < pieces; piece++)
    TRY(step_from(substeps, finer, time + piece * step / pieces, step / pieces));
  reclaim(substeps, rung);
  return STATUS_OK;
}

static void begin(Substeps *substeps) {
  follow_band(substeps);
  substeps->report.rates = (LevelRates){0};
  substeps->report.sweeps = 0;
}

/* Collective. */
static void conclude(Substeps *substeps) {
  const double start = clock_seconds();
  operator_select(substeps->fused->op, &substeps->whole);
  MPI_Allreduce(MPI_IN_PLACE, substeps->report.rates.of, MOST_LEVELS * RATES, MPI_DOUBLE, MPI_MAX,
                substeps->phi->space->domain->comm);
  substeps->meters->times.reductions += clock_seconds() - start;
}

/* Copies the blocks that are not frozen. */
static void copy_state(const Substeps *substeps, const double *from, double *to) {
  const BlockList blocks = substeps->whole.stepped;
  const size_t size = (size_t)substeps->phi->space->width * substeps->phi->space->lanes;
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++)
    memcpy(to + *block * size, from + *block * size, size * sizeof *to);
}

/* Keeps the safeguard's rows of the cells that are not frozen, or puts them back. */
static void carry_troubled(const Substeps *substeps, bool back) {
  const BlockList blocks = substeps->whole.stepped;
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++)
    for (unsigned left = blocks.live[*block]; left; left &= left - 1) {
      const LocalIndex cell = *block * substeps->phi->space->lanes + __builtin_ctz(left);
      double *row = substeps->troubled_start + (size_t)cell * substeps->troubled_width;
      if (back)
        safeguard_put_back(substeps->safeguard, cell, row);
      else
        copy_troubled(substeps, cell, row);
    }
}

Status substeps_take(Substeps *substeps, double time, const Subdivision *parts) {
  begin(substeps);
  copy_state(substeps, substeps->phi->values, substeps->report.start);
  if (substeps->safeguard) carry_troubled(substeps, false);
  actions_mark(substeps->actions);
  substeps->parts = parts;
  const Status status = step_from(substeps, substeps->rungs, time, parts->step);
  conclude(substeps);
  return status;
}

Status substeps_measure(Substeps *substeps) {
  const Stage stage = {.input = substeps->phi->values,
                       .output = substeps->fused->work,
                       .rate_weight = 1,
                       .first = true,
                       .measure = true};
  begin(substeps);
  for (const Rung *rung = substeps->rungs; rung < substeps->rungs + substeps->count; rung++) {
    operator_select(substeps->fused->op, &rung->level);
    TRY(operator_stage(substeps->fused->op, &stage));
    level_rates_take(&substeps->report.rates, rung->index, substeps->meters->report.largest);
    level_forget_suspects(&rung->level);
  }
  conclude(substeps);
  return STATUS_OK;
}

void substeps_stand_by(Substeps *substeps) {
  follow_band(substeps);
  level_forget_suspects(&substeps->whole);
}

const SubstepsReport *substeps_report(const Substeps *substeps) { return &substeps->report; }

void substeps_undo(Substeps *substeps) {
  copy_state(substeps, substeps->report.start, substeps->phi->values);
  if (substeps->safeguard) carry_troubled(substeps, true);
  actions_undo(substeps->actions);
}
