#include "solver/carrier.h"

#include "adapt/transfer.h"
#include "front/arrival_transfer.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/tiled/traits.h"

#include <string.h>

/* A cell's row holds its fields in turn, phi first, and then its Notes. */
typedef struct {
  Range range;
  double size;
} Notes;

enum { TROUBLED, BAND, ARRIVAL, FIELDS, ABSENT = 0 };
static const char *const FIELD_NAMES[FIELDS] = {"troubled", "band", "arrival"};

/* A cell of the band costs so many times as much as a frozen one. */
enum { LIVE_LOAD = 30 };

/* In tolerances: by how much joining two cells may move the worst of their arrival times. */
static const double ARRIVAL_LOSS = 8;

struct Carrier {
  Solver *solver;
  PhiTransfer phi;
  ArrivalTransfer *arrival;
  int at[FIELDS], range_at; /* places in a row */
  double arrival_slack;     /* that loss, as a length */
  Forest forest;            /* during a move */
};

static Status find_fields(Carrier *carrier) {
  const CellFields *fields = &carrier->solver->cell_fields;
  carrier->range_at = fields->items->layout.width;
  for (const CellField *field = fields->items + 1; field < fields->items + fields->count; field++) {
    int kind = 0;
    while (kind < FIELDS && strcmp(FIELD_NAMES[kind], field->name) != 0) kind++;
    if (kind == FIELDS) FAIL(STATUS_SYSTEM, "adapt has no rule for the cell field %s", field->name);
    carrier->at[kind] = carrier->range_at;
    carrier->range_at += field->layout.width;
  }
  return STATUS_OK;
}

static Status create_here(Solver *solver, Carrier **created) {
  const Space *space = solver_space(solver);
  ALLOCATE(&solver->pool, *created, 1);
  Carrier *carrier = *created;
  carrier->solver = solver;
  TRY(find_fields(carrier));
  TRY(phi_transfer_create(&solver->pool, space, &carrier->phi));
  if (carrier->at[ARRIVAL] == ABSENT) return STATUS_OK;
  ALLOCATE(&solver->pool, carrier->arrival, 1);
  return arrival_transfer_create(&solver->pool, &space->basis, carrier->arrival);
}

Status carrier_create(Solver *solver, Carrier **created) {
  return comm_agree(solver->comm, create_here(solver, created));
}

const double *solver_cell_field(const Solver *solver, const char *name) {
  for (int i = 0; i < solver->cell_fields.count; i++)
    if (strcmp(solver->cell_fields.items[i].name, name) == 0)
      return solver->cell_fields.items[i].values;
  return NULL;
}

static bool is_troubled(const Carrier *carrier, const double *row) {
  return carrier->at[TROUBLED] != ABSENT && row[carrier->at[TROUBLED]] != 0;
}

static bool is_frozen(const Carrier *carrier, const double *row) {
  return carrier->at[BAND] != ABSENT && row[carrier->at[BAND]] == 0;
}

static Range *range_of(const Carrier *carrier, const double *row) {
  return (Range *)(row + carrier->range_at);
}

static double *size_of(const Carrier *carrier, const double *row) {
  return &((Notes *)(row + carrier->range_at))->size;
}

static double size_ratio(const Carrier *carrier) {
  return carrier->forest.shape == SHAPE_SEGMENT ? 2 : sqrt(2);
}

static void split_row(const void *context, const double *parent, int child, double *row) {
  const Carrier *carrier = context;
  const int arrival = carrier->at[ARRIVAL];
  memcpy(row, parent, carrier->forest.width * sizeof *row);
  *size_of(carrier, row) /= size_ratio(carrier);
  phi_split(&carrier->phi, is_troubled(carrier, parent), *range_of(carrier, parent), parent, child,
            row);
  if (arrival != ABSENT)
    arrival_split(carrier->arrival, parent + arrival, parent, solver_time(carrier->solver), child,
                  row + arrival);
}

static void merge_rows(const void *context, const double *const children[2], double *parent) {
  const Carrier *carrier = context;
  const int arrival = carrier->at[ARRIVAL], band = carrier->at[BAND];
  const bool troubled = is_troubled(carrier, children[0]) || is_troubled(carrier, children[1]);
  const Range range = range_union(*range_of(carrier, children[0]), *range_of(carrier, children[1]));
  *range_of(carrier, parent) = range;
  *size_of(carrier, parent) = *size_of(carrier, children[0]) * size_ratio(carrier);
  phi_merge(&carrier->phi, troubled, range, children, parent);
  if (band != ABSENT) parent[band] = children[children[1][band] < children[0][band]][band];
  if (is_frozen(carrier, parent)) phi_keep_sign(&carrier->phi, parent);
  if (carrier->at[TROUBLED] != ABSENT)
    parent[carrier->at[TROUBLED]] = troubled && !is_frozen(carrier, parent);
  if (arrival != ABSENT)
    arrival_merge(carrier->arrival,
                  (const double *[]){children[0] + arrival, children[1] + arrival},
                  parent + arrival);
}

static bool keeps_arrival(const void *context, const double *const children[2]) {
  const Carrier *carrier = context;
  const int arrival = carrier->at[ARRIVAL];
  return arrival_survives_merge(carrier->arrival,
                                (const double *[]){children[0] + arrival, children[1] + arrival},
                                carrier->arrival_slack / *size_of(carrier, children[0]));
}

Status carrier_load(Pool *pool, Carrier *carrier) {
  const Solver *solver = carrier->solver;
  Forest *forest = &carrier->forest;
  const int width = carrier->range_at + (int)(sizeof(Notes) / sizeof(double));
  TRY(forest_from_domain(pool, &solver->domain, width, forest));
  for (LocalIndex cell = 0; cell < forest->count; cell++) {
    cell_fields_read(&solver->cell_fields, cell, forest_row(forest, cell));
    *range_of(carrier, forest_row(forest, cell)) = (Range){-INFINITY, INFINITY};
    if (carrier->arrival)
      *size_of(carrier, forest_row(forest, cell)) = cell_size(&solver->domain, cell);
  }
  const double slope = stepper_progress(solver->stepper)->scales.gradient;
  carrier->arrival_slack = ARRIVAL_LOSS * solver->problem.adapt.tolerance / slope;
  if (!operator_traits(solver->op)->corner_at_zero) return STATUS_OK;
  return phi_find_ranges(solver_phi(solver), width, forest->rows + carrier->range_at);
}

static Status weigh_cells(Pool *pool, const Carrier *carrier, uint8_t **load) {
  const Forest *forest = &carrier->forest;
  ALLOCATE(pool, *load, forest->count);
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
    (*load)[leaf] = is_frozen(carrier, forest_row(forest, leaf)) ? 1 : LIVE_LOAD;
  return STATUS_OK;
}

static Status write_rows(void *context, const CellFields *fields) {
  const Forest *forest = context;
  for (LocalIndex cell = 0; cell < forest->count; cell++)
    cell_fields_write(fields, cell, forest_row(forest, cell));
  return STATUS_OK;
}

Status solver_take_forest(Solver *solver, const Forest *forest) {
  SCRATCH(pool);
  NewMesh mesh = {.pool = &pool};
  TRY(forest_to_domain(&pool, forest, &mesh.domain));
  return solver_rebuild(solver, mesh);
}

/* Of the thinnest cell, which sets the step: its measure over its longest face. */
static double least_height(const Domain *domain) {
  double least = INFINITY;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const double height =
        squared_height(domain->shape, domain->corner + (size_t)cell * domain->faces);
    if (height < least) least = height;
  }
  MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE, MPI_MIN, domain->comm);
  return sqrt(least);
}

static Status lay_band(Solver *solver) {
  const Progress *progress = stepper_progress(solver->stepper);
  return band_relay(operator_band(solver->op), progress->time, progress->bound,
                    solver_phi(solver)->values);
}

Status carrier_move(Carrier *carrier, const Remesh *plan) {
  SCRATCH(scratch);
  SCRATCH(pool);
  Solver *solver = carrier->solver;
  Forest *forest = &carrier->forest;
  const double height_before = least_height(&solver->domain);
  uint8_t *load = NULL;
  const RowTransfer transfer = {split_row, merge_rows, carrier,
                                carrier->arrival && !plan->crowded ? keeps_arrival : NULL};
  TRY(remesh_apply(plan, &transfer, forest));
  TRY_ALL(solver->comm, weigh_cells(&scratch, carrier, &load));
  TRY(forest_balance(forest, load));
  NewMesh mesh = {.pool = &pool, .fill = write_rows, .context = forest};
  TRY(forest_to_domain(&pool, forest, &mesh.domain));
  pool_release(forest->pool, forest->leaves);
  TRY(solver_rebuild(solver, mesh));
  stepper_scale_step(solver->stepper, least_height(&solver->domain) / height_before);
  return operator_band(solver->op) ? lay_band(solver) : STATUS_OK;
}
