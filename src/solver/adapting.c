#include "solver/adapting.h"

#include "base/clock.h"
#include "edit/sources/sources.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/boundary.h"
#include "scheme/tiled/traits.h"
#include "solver/capacity.h"
#include "solver/carrier.h"
#include "solver/edits.h"
#include "solver/fronts.h"
#include "solver/root_mesh.h"

#include <inttypes.h>
#include <math.h>

/* An estimate of up to so many times the tolerance counts as meeting it. It can be that much too
 * high on cells of first order, so more is allowed if no limit has held the mesh back. */
static const double LEEWAY = 2, LEEWAY_WITHOUT_LIMIT = 10;

Status adapting_most_cells(const Solver *solver, double *most, AdaptLimit *limit) {
  const Case *problem = &solver->problem;
  const GlobalId given = solver->domain.global_cells;
  const double asked = problem->adapt.max_cells > 0 ? problem->adapt.max_cells : INFINITY;
  if (asked < (double)given)
    FAIL(STATUS_INPUT,
         "%s: the given mesh has %" PRId64 " cells already; allow more, or give a coarser mesh",
         case_place(problem, "adapt.max_cells"), given);
  const RunSize size = {.ranks = comm_size(solver->comm),
                        .needs = solver->needs,
                        .rasters = capacity_of_rasters(solver->comm, problem)};
  const double room = fmax(capacity_most_cells(solver->comm, size), (double)given);
  *most = fmin(asked, room);
  *limit = asked <= room ? LIMIT_CELLS : LIMIT_MEMORY;
  return STATUS_OK;
}

static bool wall_has_data(const void *boundary, Side wall) {
  return boundary_has_data(boundary, wall);
}

static Occasion describe(const Solver *solver) {
  const Progress *progress = stepper_progress(solver->stepper);
  return (Occasion){.observed = {.space = solver_space(solver),
                                 .state = solver_phi(solver)->values,
                                 .time = progress->time,
                                 .troubled = solver_cell_field(solver, "troubled"),
                                 .layer = solver_cell_field(solver, "band"),
                                 .has_data = wall_has_data,
                                 .walls = operator_boundary(solver->op)},
                    .step = progress->next_step,
                    .steps = progress->steps + progress->saved_steps,
                    .next_look = solver->adapting->next_look};
}

static Status find_pins(Pool *pool, const Solver *solver, Observed *observed) {
  float *sizes;
  if (!edits_sources(solver)) return STATUS_OK;
  ALLOCATE(pool, sizes, solver->domain.owned);
  sources_pin(edits_sources(solver), observed->time, sizes);
  observed->pinned = sizes;
  return STATUS_OK;
}

static Status plan_mesh(Pool *pool, Solver *solver, Occasion now, Remesh *plan) {
  TRY_ALL(solver->comm, find_pins(pool, solver, &now.observed));
  return adapter_plan(pool, &solver->adapting->adapter, now, plan);
}

static Status estimate(Solver *solver) {
  SCRATCH(scratch);
  Observed observed = describe(solver).observed;
  TRY_ALL(solver->comm, find_pins(&scratch, solver, &observed));
  return adapter_estimate(&solver->adapting->adapter, observed);
}

static bool source_is_imminent(const Solver *solver) {
  return edits_sources(solver) && sources_are_imminent(edits_sources(solver), solver_time(solver));
}

static Status pause_if_due(void *context, StepEvent *event) {
  const Solver *solver = context;
  Adapting *adapting = solver->adapting;
  adapting->own_cells += solver->domain.owned;
  adapting->paused = !event->stop && (source_is_imminent(solver) ||
                                      adapter_is_due(&adapting->adapter, describe(solver)));
  event->stop |= adapting->paused;
  return STATUS_OK;
}

/* A mesh is made for so many steps of its smallest cells, and local steps must not outrun it. */
static double end_of_service(void *context, double time) {
  const Solver *solver = context;
  if (stepper_grading(solver->stepper)->forecast.levels == 1) return INFINITY;
  const Occasion now = describe(solver);
  const double left = solver->adapting->adapter.record.due_step - (double)now.steps;
  return left >= 1 ? time + left * now.step : INFINITY;
}

static Status create_here(Solver *solver, AdapterSpec spec) {
  ALLOCATE(&solver->pool, solver->adapting, 1);
  TRY(adapter_create(&solver->pool, spec, &solver->adapting->adapter));
  return actions_add(stepper_actions(solver->stepper), (Action){.phase = PHASE_PREPARE,
                                                                .context = solver,
                                                                .after_step = pause_if_due,
                                                                .next_stop = end_of_service});
}

Status adapting_create(Solver *solver) {
  const Case *problem = &solver->problem;
  const Traits *traits = operator_traits(solver->op);
  const bool may_stop = problem->stop.at_point || problem->stop.when_vanished;
  AdapterSpec spec = {.tolerance = problem->adapt.tolerance,
                      .max_levels = problem->adapt.max_levels,
                      .fields = solver->fields,
                      .hamiltonian = problem->hamiltonian,
                      .space = solver_space(solver),
                      .end_time = problem->end_time,
                      .stages = stepper_stages(solver->stepper),
                      .may_stop = may_stop,
                      .along_front = problem->narrow_band || edits_keep_distance(solver),
                      .keeps_arrival = problem->output.arrival,
                      .watches_front = may_stop || problem->output.arrival,
                      .kind = {!is_nonconvex(traits), traits->corner_at_zero},
                      .constrained =
                          problem->obstacle != EXPR_NONE || problem->target != EXPR_NONE};
  TRY(adapting_most_cells(solver, &spec.max_cells, &spec.cell_limit));
  TRY_ALL(solver->comm, create_here(solver, spec));
  return carrier_create(solver, &solver->adapting->carrier);
}

/* Finding the probes on every mesh can cost more than the steps, and only arrival times need it. */
static void set_probes_aside(Solver *solver) {
  if (solver->problem.output.arrival || solver->probes.count == 0) return;
  solver->adapting->waiting = solver->probes;
  solver->probes = (Probes){0};
}

Status adapting_find_probes(Solver *solver) {
  if (!solver->adapting) return STATUS_OK;
  const Probes waiting = solver->adapting->waiting;
  solver->adapting->waiting = (Probes){0};
  return solver_locate_probes(solver, waiting.count, waiting.points);
}

Status adapting_refine(Solver *solver, const Remesh *plan, bool *changed) {
  SCRATCH(scratch);
  Forest forest;
  TRY(forest_from_domain(&scratch, &solver->domain, 0, &forest));
  TRY(remesh_apply(plan, NULL, &forest));
  *changed = forest_size(&forest) > solver->domain.global_cells;
  if (!*changed) return STATUS_OK;
  TRY(forest_balance(&forest, NULL));
  return solver_take_forest(solver, &forest);
}

static Status refine_for_start(Solver *solver, bool *changed) {
  SCRATCH(scratch);
  Remesh plan;
  Occasion now = describe(solver);
  now.step = 0;
  now.observed.trial = true;
  /* Frozen cells still hold the initial data, and perhaps a front too small for the band to see. */
  const Band *band = operator_band(solver->op);
  if (band && !band_is_open(band)) now.observed.void_layer = 1;
  TRY(plan_mesh(&scratch, solver, now, &plan));
  return adapting_refine(solver, &plan, changed);
}

static void note_mesh(const Solver *solver) {
  AdaptRecord *record = &solver->adapting->adapter.record;
  record->meshes++;
  record->most_cells = fmax(record->most_cells, (double)solver->domain.global_cells);
}

static int most_rounds(const Solver *solver) { return 2 * solver->problem.adapt.max_levels + 1; }

Status adapting_start(Solver *solver, Status (*start)(Solver *)) {
  Adapter *adapter = &solver->adapting->adapter;
  const double begun = clock_seconds();
  set_probes_aside(solver);
  TRY(root_mesh_plant(solver));
  TRY(root_mesh_resolve_barriers(solver, &adapter->spec));
  bool changed = true;
  for (int round = 0; changed; round++) {
    TRY(start(solver));
    note_mesh(solver);
    if (round == most_rounds(solver)) break;
    TRY(refine_for_start(solver, &changed));
  }
  adapter->record.due_step = 0;
  TRY(estimate(solver));
  solver->adapting->seconds += clock_seconds() - begun;
  return adapting_find_probes(solver);
}

static Status move(Solver *solver, const Remesh *plan) {
  set_probes_aside(solver);
  TRY(carrier_move(solver->adapting->carrier, plan));
  note_mesh(solver);
  return STATUS_OK;
}

static Status adapt(Solver *solver) {
  SCRATCH(scratch);
  Remesh plan;
  TRY(plan_mesh(&scratch, solver, describe(solver), &plan));
  if (!plan.refines && !plan.coarsens) return STATUS_OK;
  TRY(carrier_load(&scratch, solver->adapting->carrier));
  return move(solver, &plan);
}

static Status copy_means(Pool *pool, const CellArray *phi, double **means) {
  ALLOCATE(pool, *means, phi->space->domain->owned);
  for (LocalIndex cell = 0; cell < phi->space->domain->owned; cell++)
    (*means)[cell] = phi->values[space_index(phi->space, cell, 0)];
  return STATUS_OK;
}

/* Spoils phi. Only the cells that the sources change count: refining others, with no step between,
 * would never lower their jumps. */
static Status plan_for_sources(Pool *pool, Solver *solver, Remesh *plan) {
  const CellArray *phi = solver_phi(solver);
  double *changed = NULL;
  TRY_ALL(solver->comm, copy_means(pool, phi, &changed));
  TRY(sources_preview(edits_sources(solver), solver_time(solver)));
  for (LocalIndex cell = 0; cell < solver->domain.owned; cell++)
    changed[cell] = changed[cell] != phi->values[space_index(phi->space, cell, 0)];
  Occasion now = describe(solver);
  now.observed.layer = changed;
  now.observed.trial = true;
  now.step = 0;
  return plan_mesh(pool, solver, now, plan);
}

/* Each move puts back the phi from before the plan. */
static Status refine_for_sources(Solver *solver) {
  GlobalId before = 0;
  for (int round = 0; round < most_rounds(solver) && solver->domain.global_cells > before;
       round++) {
    SCRATCH(scratch);
    Remesh plan;
    before = solver->domain.global_cells;
    TRY(carrier_load(&scratch, solver->adapting->carrier));
    TRY(plan_for_sources(&scratch, solver, &plan));
    TRY(move(solver, &plan));
  }
  solver->adapting->adapter.record.due_step = (double)stepper_progress(solver->stepper)->steps + 1;
  return STATUS_OK;
}

static Status timed(Solver *solver, Status (*work)(Solver *)) {
  const double begun = clock_seconds();
  TRY(work(solver));
  solver->adapting->seconds += clock_seconds() - begun;
  return STATUS_OK;
}

Status adapting_advance(Solver *solver, Advance advance) {
  Adapting *adapting = solver->adapting;
  Adapter *adapter = &adapting->adapter;
  adapting->next_look = advance.until;
  adapter->spec.end_time = fmax(adapter->spec.end_time, advance.until);
  do {
    if (source_is_imminent(solver))
      TRY(timed(solver, refine_for_sources));
    else if (adapter_is_due(adapter, describe(solver)))
      TRY(timed(solver, adapt));
    adapting->paused = false;
    const Progress *progress = stepper_progress(solver->stepper);
    const int64_t before = progress->rhs_evaluations;
    TRY(stepper_advance(solver->stepper, advance));
    adapter->record.cell_stages +=
        (double)solver->domain.global_cells * (double)(progress->rhs_evaluations - before);
  } while (adapting->paused);
  if (solver_time(solver) < advance.until && !fronts_ending(solver).reason) return STATUS_OK;
  return timed(solver, estimate);
}

void adapting_explain(const Case *problem, const AdaptRecord *record) {
  static const char *const CAUSES[] = {
      [LIMIT_NONE] =
          "the solution changed faster than the mesh; lower the tolerance, or give a finer mesh",
      [LIMIT_LEVELS] = "cells could not be halved often enough; raise adapt.max_levels",
      [LIMIT_CELLS] = "it needs more cells; raise adapt.max_cells",
      [LIMIT_MEMORY] = "it needs more cells than the memory holds; use more nodes or memory"};
  if (record->estimate >
      (record->limit == LIMIT_NONE ? LEEWAY_WITHOUT_LIMIT : LEEWAY) * problem->adapt.tolerance)
    notice("the mean error is about %.2g, above the tolerance of %g: %s", record->estimate,
           problem->adapt.tolerance, CAUSES[(int)record->limit]);
}
