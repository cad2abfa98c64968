#include "solver/fronts.h"

#include "front/arrival.h"
#include "front/point_arrivals.h"
#include "front/presence.h"
#include "parallel/agree.h"
#include "solver/stray_watch.h"

#include <math.h>

/* Tracing a contour takes a range and its middle for each node. */
enum { CONTOUR_DOUBLES_PER_NODE = 3 };

/* The layout of what is saved. The stop point is NAN if there is none. */
enum { STOP_X, STOP_Y, VANISHED, STOP_RECORD, PROBE_RECORDS = STOP_RECORD + POINT_RECORD };

typedef struct Fronts {
  Lagrange lagrange;
  bool watching;
  double reached, vanished; /* the times for `stop`, or NAN */

  /* The rest is on the present mesh. */
  Arrival *arrival;
  Quantity *arrival_quantity;
  PointArrivals probes, stop_point;
  Presence presence;
  Pool contour_pool;
  Contour contour;
  double contour_time;
} Fronts;

double fronts_bytes_per_cell(const Case *problem, Shape shape) {
  const int degree = problem->degree, order = degree > 0 ? degree : 1;
  const int nodes = basis_create(shape, order, true).modes;
  return (double)sizeof(double) * (problem->output.arrival * arrival_width(degree, nodes) +
                                   problem->output.front * CONTOUR_DOUBLES_PER_NODE * nodes);
}

static void clear_pool(void *pool) { pool_clear(pool); }

static Status attach_here(Solver *solver) {
  Pool *pool = &solver->mesh_pool;
  Fronts *fronts = solver->fronts;
  fronts->probes = fronts->stop_point = (PointArrivals){0};
  fronts->contour_time = NAN;
  TRY(pool_defer(pool, clear_pool, &fronts->contour_pool));
  if (!solver->problem.output.arrival) return STATUS_OK;
  TRY(arrival_create(pool, &fronts->lagrange, solver_space(solver), &solver->cell_fields,
                     &fronts->arrival));
  if (stepper_grading(solver->stepper)->forecast.levels > 1)
    TRY(arrival_allow_undo(pool, fronts->arrival));
  fronts->arrival_quantity = solver->quantities.items + solver->quantities.count++;
  *fronts->arrival_quantity = arrival_quantity(fronts->arrival);
  return STATUS_OK;
}

Status fronts_attach(Solver *solver) { return comm_agree(solver->comm, attach_here(solver)); }

static Status watch_points(Solver *solver, Probes probes, PointArrivals *points) {
  return comm_agree(solver->comm,
                    point_arrivals_create(&solver->mesh_pool, &solver->fronts->lagrange,
                                          solver_phi(solver), solver_time(solver), probes, points));
}

static void ask_stop_point(Fronts *fronts) {
  double record[POINT_RECORD] = {NAN};
  point_arrivals_save(&fronts->stop_point, record);
  fronts->reached = record[0];
}

static Status watch_stop_point(Solver *solver) {
  const Point *point = &solver->problem.stop.point;
  Probes located;
  TRY(probes_locate(&solver->mesh_pool, solver_space(solver), 1, point, &located));
  if (located.first_outside != ALL_INSIDE)
    FAIL(STATUS_INPUT, "%s: the point (%.12g, %.12g) is outside the mesh; move it",
         case_place(&solver->problem, "stop.at"), point->x, point->y);
  return watch_points(solver, located, &solver->fronts->stop_point);
}

static Status watch(Solver *solver) {
  Fronts *fronts = solver->fronts;
  fronts->watching = true;
  if (solver->problem.stop.at_point) TRY(watch_stop_point(solver));
  if (solver->problem.stop.when_vanished)
    fronts->presence = presence_create(&fronts->lagrange, solver_phi(solver));
  if (!fronts->arrival) return STATUS_OK;
  TRY(watch_points(solver, solver->probes, &fronts->probes));
  fronts->arrival_quantity->at_probes = fronts->probes.times;
  return STATUS_OK;
}

/* Whether anything is carried from step to step. */
static bool has_memory(const Case *problem) {
  return problem->output.arrival || problem->stop.at_point || problem->stop.when_vanished;
}

Status fronts_start(Solver *solver) {
  Fronts *fronts = solver->fronts;
  TRY(watch(solver));
  if (fronts->arrival) arrival_start(fronts->arrival, solver_phi(solver));
  ask_stop_point(fronts);
  const Case *problem = &solver->problem;
  if ((has_memory(problem) || problem->output.front) && !problem->source_count) {
    const Presence presence = presence_create(&fronts->lagrange, solver_phi(solver));
    presence_warn(&presence, solver_phi(solver));
  }
  return STATUS_OK;
}

static int64_t saved_count(const Fronts *fronts) {
  return PROBE_RECORDS + (int64_t)fronts->probes.probes.count * POINT_RECORD;
}

static Status allocate_numbers(Pool *pool, int64_t count, Numbers *numbers) {
  ALLOCATE(pool, numbers->items, count);
  numbers->count = count;
  return STATUS_OK;
}

Status fronts_save(Pool *pool, const Solver *solver, Numbers *saved) {
  const Fronts *fronts = solver->fronts;
  const CaseStop *stop = &solver->problem.stop;
  *saved = (Numbers){0};
  if (!has_memory(&solver->problem)) return STATUS_OK;
  const Status allocated = allocate_numbers(pool, saved_count(fronts), saved);
  TRY_ALL(solver->comm, allocated);
  TRY(allocated);
  saved->items[STOP_X] = stop->at_point ? stop->point.x : NAN;
  saved->items[STOP_Y] = stop->at_point ? stop->point.y : NAN;
  saved->items[VANISHED] = fronts->vanished;
  point_arrivals_save(&fronts->stop_point, saved->items + STOP_RECORD);
  point_arrivals_save(&fronts->probes, saved->items + PROBE_RECORDS);
  return STATUS_OK;
}

/* A resumed run may have another `stop`, which then starts afresh. */
static Status watch_again(Solver *solver, Numbers saved) {
  Fronts *fronts = solver->fronts;
  const CaseStop *stop = &solver->problem.stop;
  TRY(watch(solver));
  if (saved.count == saved_count(fronts)) {
    if (stop->point.x == saved.items[STOP_X] && stop->point.y == saved.items[STOP_Y])
      point_arrivals_restore(&fronts->stop_point, saved.items + STOP_RECORD);
    if (stop->when_vanished) fronts->vanished = saved.items[VANISHED];
    point_arrivals_restore(&fronts->probes, saved.items + PROBE_RECORDS);
  } else if (fronts->arrival) {
    FAIL(STATUS_INPUT, "the checkpoint lacks the arrival times of its probes; start a new run");
  }
  if (fronts->arrival) arrival_restore(fronts->arrival);
  ask_stop_point(fronts);
  return STATUS_OK;
}

Status fronts_restore(Solver *solver, Numbers saved) {
  TRY(watch_again(solver, saved));
  if (fronts_ending(solver).reason)
    notice("the run had met its `stop`; go further with --set 'stop={}', or give another");
  return STATUS_OK;
}

Status fronts_continue(Solver *solver, Numbers saved) {
  return solver->fronts->watching ? watch_again(solver, saved) : STATUS_OK;
}

static void mark(void *context) {
  Fronts *fronts = ((const Solver *)context)->fronts;
  if (fronts->arrival) arrival_mark(fronts->arrival);
  point_arrivals_mark(&fronts->probes);
  point_arrivals_mark(&fronts->stop_point);
}

static Status observe_substep(void *context, const Step *substep) {
  Fronts *fronts = ((const Solver *)context)->fronts;
  if (!fronts->watching) return STATUS_OK;
  if (fronts->arrival) arrival_observe(fronts->arrival, substep);
  point_arrivals_observe_substep(&fronts->probes, substep);
  point_arrivals_observe_substep(&fronts->stop_point, substep);
  return STATUS_OK;
}

static void undo(void *context) {
  Fronts *fronts = ((const Solver *)context)->fronts;
  if (fronts->arrival) arrival_undo(fronts->arrival);
  point_arrivals_undo(&fronts->probes);
  point_arrivals_undo(&fronts->stop_point);
}

static Status observe(void *context, StepEvent *event) {
  const Solver *solver = context;
  const Step *step = &event->step;
  Fronts *fronts = solver->fronts;
  if (!fronts->watching) return STATUS_OK;
  if (!event->in_substeps) {
    if (fronts->arrival) arrival_observe(fronts->arrival, step);
    point_arrivals_observe(&fronts->probes, &step->after, step->end);
    point_arrivals_observe(&fronts->stop_point, &step->after, step->end);
  }
  ask_stop_point(fronts);
  if (solver->problem.stop.when_vanished)
    fronts->vanished = presence_observe(&fronts->presence, step);
  if (fronts_ending(solver).reason) event->stop = true;
  return STATUS_OK;
}

static Status create_here(Solver *solver) {
  ALLOCATE(&solver->pool, solver->fronts, 1);
  *solver->fronts = (Fronts){.reached = NAN, .vanished = NAN};
  TRY(lagrange_create(&solver->pool, &solver_space(solver)->basis, &solver->fronts->lagrange));
  TRY(actions_add(stepper_actions(solver->stepper), (Action){.phase = PHASE_OBSERVE,
                                                             .context = solver,
                                                             .after_step = observe,
                                                             .mark = mark,
                                                             .after_substep = observe_substep,
                                                             .undo = undo}));
  return stray_watch_add(solver, &solver->fronts->lagrange);
}

Status fronts_create(Solver *solver) { return comm_agree(solver->comm, create_here(solver)); }

hjdg_ending fronts_ending(const Solver *solver) {
  const Fronts *fronts = solver->fronts;
  const double time = fmin(fronts->reached, fronts->vanished);
  return (hjdg_ending){isnan(time) ? NULL : time == fronts->reached ? "arrived" : "vanished", time};
}

Status fronts_contour(Solver *solver, const Contour **contour) {
  Fronts *fronts = solver->fronts;
  *contour = &fronts->contour;
  if (fronts->contour_time == solver_time(solver)) return STATUS_OK;
  pool_clear(&fronts->contour_pool);
  TRY(contour_trace(&fronts->contour_pool, &fronts->lagrange, solver_phi(solver),
                    &fronts->contour));
  fronts->contour_time = solver_time(solver);
  return STATUS_OK;
}
