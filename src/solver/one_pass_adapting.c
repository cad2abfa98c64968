/* Each round refines the mesh where the indicators of an evolution, with the time as a steady phi,
 * show errors, and tightens the tolerance of the march by as much. The indicators do not see the
 * march's errors, nor how errors add up along the rays. So the error is measured, by the change of
 * the times at a fixed sample of points, and is never less than the run's own check has found. */
#include "solver/one_pass_adapting.h"

#include "adapt/tuning.h"
#include "base/clock.h"
#include "parallel/agree.h"
#include "solver/adapting.h"
#include "solver/one_pass.h"
#include "solver/root_mesh.h"
#include "solver/session.h"

#include <string.h>

enum { SAMPLES = 8192 };

/* Each mesh aims at this part of the error of the last. */
static const double REDUCTION = 0.3;

/* A mesh that keeps more than this part is no progress. The search ends after so many in a row. */
static const double STALLED = 0.85;
enum { MOST_STALLS = 4 };

/* The march's differences cannot serve a finer tolerance. */
static const double LEAST_MARCH_TOLERANCE = 1e-6;

/* The error over the indicators' estimate, if there is no second mesh to measure it by. */
static const double FIRST_SCALE = 30;

/* One change can be small by chance, so the error counts as at least this part of the last. */
static const double LEAST_PART = 0.1;

/* By owned cell. */
typedef struct {
  const TimeField *field;
  double *crossed, *troubled; /* 1 or 0 */
  bool *cut;
  double *latest; /* of the nodes that are reached */
} Cells;

static Status describe_cells(Pool *pool, const OnePass *pass, Cells *cells) {
  const LocalIndex count = pass->space.domain->owned;
  cells->field = &pass->scene.field;
  ALLOCATE(pool, cells->crossed, count);
  ALLOCATE(pool, cells->troubled, count);
  ALLOCATE(pool, cells->cut, count);
  ALLOCATE(pool, cells->latest, count);
  for (LocalIndex cell = 0; cell < count; cell++) {
    double times[MAX_LATTICE_NODES], earliest = INFINITY, latest = -INFINITY;
    time_field_at_nodes(cells->field, cell, times);
    for (int node = 0; node < pass->space.width; node++) {
      cells->cut[cell] |= times[node] == INFINITY;
      if (times[node] == INFINITY) continue;
      earliest = fmin(earliest, times[node]);
      latest = fmax(latest, times[node]);
    }
    cells->crossed[cell] = earliest < latest && earliest <= pass->horizon &&
                           latest > time_field_floor(cells->field, cells->field->kinds[cell]);
    cells->troubled[cell] = !cells->field->kinds[cell].smooth;
    cells->latest[cell] = latest;
  }
  return STATUS_OK;
}

/* Where a cell is reached only in part, its jumps are of the size of the cell, as is its error. */
static ValueAndSlope time_at(const void *context, LocalIndex cell, Point reference) {
  const Cells *cells = context;
  const TimeAndSlope found = cells->field->kinds[cell].smooth
                                 ? time_field_polynomial(cells->field, cell, reference)
                                 : time_field_evaluate(cells->field, cell, reference);
  return (ValueAndSlope){isfinite(found.time) ? found.time : cells->latest[cell], found.gradient};
}

/* Sets the adapter's estimate, which is not scaled. */
static Status plan_mesh(Pool *pool, const OnePass *pass, Adapter *adapter, Remesh *plan) {
  SCRATCH(scratch);
  Cells cells = {0};
  TRY_ALL(pass->space.domain->comm, describe_cells(&scratch, pass, &cells));
  const Observed observed = {.space = &pass->space,
                             .state = pass->scene.field.values,
                             .function = {time_at, &cells},
                             .troubled = cells.troubled,
                             .cut = cells.cut,
                             .layer = cells.crossed};
  adapter->spec.end_time = pass->horizon;
  return adapter_plan_reduction(pool, adapter, observed, REDUCTION, plan);
}

typedef struct {
  Point points[SAMPLES];
  double times[SAMPLES], earlier[SAMPLES];
  double indicated, error; /* on the mesh of `earlier` */
  int meshes, stalls;
} Calibration;

/* The points are the additive sequence of the plastic number, which spreads evenly. */
static Status calibration_create(Pool *pool, const Domain *domain, Calibration **created) {
  const double plastic = 1.324717957244746;
  const Point extent = point_difference(domain->high, domain->low);
  ALLOCATE(pool, *created, 1);
  for (int i = 0; i < SAMPLES; i++)
    (*created)->points[i] =
        (Point){domain->low.x + extent.x * fmod((i + 0.5) / plastic, 1),
                domain->low.y + extent.y * fmod((i + 0.5) / (plastic * plastic), 1)};
  return STATUS_OK;
}

/* The mean change of the times since the last mesh; NAN if no point has a time on both. */
static Status measure_change(Calibration *own, const OnePass *pass, double *change) {
  SCRATCH(scratch);
  Probes probes;
  TRY(probes_locate(&scratch, &pass->space, SAMPLES, own->points, &probes));
  probes_evaluate(&probes, pass->quantities.items[0], own->times);
  double sum = 0, count = 0;
  for (int i = 0; i < SAMPLES && own->meshes > 0; i++)
    if (!isnan(own->times[i] - own->earlier[i]))
      sum += fabs(own->times[i] - own->earlier[i]), count++;
  memcpy(own->earlier, own->times, sizeof own->times);
  *change = count > 0 ? sum / count : NAN;
  return STATUS_OK;
}

static Status calibrate(Calibration *own, const OnePass *pass, double indicated) {
  double change;
  TRY(measure_change(own, pass, &change));
  const double crossing = pass->horizon / sqrt((double)pass->space.domain->global_cells);
  double error =
      fmax(FIRST_SCALE * indicated, pass->troubled_share * pass->scene.mosaic.tolerance * crossing);
  if (!isnan(change)) {
    /* An error that keeps a part r of itself is r / (1 - r) times its last change. */
    const double kept = fmin(indicated / own->indicated, STALLED);
    error =
        fmax(change * fmax(1, kept / (1 - kept)), own->meshes > 1 ? LEAST_PART * own->error : 0);
  }
  error = fmax(error, pass->checked.mean);
  own->stalls = own->meshes > 1 && error > STALLED * own->error ? own->stalls + 1 : 0;
  own->indicated = indicated;
  own->error = error;
  own->meshes++;
  return STATUS_OK;
}

static Status solve_and_refine(Solver *solver, Adapter *adapter, Calibration *calibration,
                               bool *changed) {
  SCRATCH(scratch);
  AdaptRecord *record = &adapter->record;
  Remesh plan;
  TRY(one_pass_solve(solver->one_pass));
  TRY(plan_mesh(&scratch, solver->one_pass, adapter, &plan));
  TRY(calibrate(calibration, solver->one_pass, record->estimate));
  record->estimate = calibration->error;
  *changed = plan.goals.too_few || calibration->meshes == 1 ||
             (record->estimate > adapter->spec.tolerance && calibration->stalls < MOST_STALLS);
  solver->march_tolerance = fmax(REDUCTION * solver->march_tolerance, LEAST_MARCH_TOLERANCE);
  return *changed ? adapting_refine(solver, &plan, changed) : STATUS_OK;
}

static Status solve_until_fine(Solver *solver, Adapter *adapter) {
  SCRATCH(scratch);
  Calibration *calibration = NULL;
  TRY_ALL(solver->comm, calibration_create(&scratch, &solver->domain, &calibration));
  TRY(root_mesh_plant(solver));
  for (bool changed = true; changed;) TRY(solve_and_refine(solver, adapter, calibration, &changed));
  return STATUS_OK;
}

Status one_pass_adapt(Solver *solver) {
  SCRATCH(scratch);
  const double begun = clock_seconds();
  const Case *problem = &solver->problem;
  const Space space = solver->one_pass->space;
  Adapter adapter = {0};
  AdapterSpec spec = {.tolerance = problem->adapt.tolerance,
                      .max_levels = problem->adapt.max_levels,
                      .fields = solver->fields,
                      .hamiltonian = problem->hamiltonian,
                      .kind = {.convex = true},
                      .space = &space};
  TRY(adapting_most_cells(solver, &spec.max_cells, &spec.cell_limit));
  TRY_ALL(solver->comm, adapter_create(&scratch, spec, &adapter));
  session_mute(true);
  const Status status = solve_until_fine(solver, &adapter);
  session_mute(false);
  TRY(status);
  solver->one_pass->estimated_error = adapter.record.estimate;
  solver->one_pass->seconds = clock_seconds() - begun;
  if (adapter.record.limit != LIMIT_NONE)
    adapting_explain(problem, &adapter.record);
  else if (adapter.record.estimate > spec.tolerance)
    notice("the mean error is about %.2g, above the tolerance of %g, and refining has stopped "
           "lowering it; start from a finer mesh, or raise the degree",
           adapter.record.estimate, spec.tolerance);
  return STATUS_OK;
}
