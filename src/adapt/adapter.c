#include "adapt/adapter.h"

#include "adapt/buffer.h"
#include "adapt/tuning.h"
#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <float.h>

/* On fewer cells along a side, the jumps between them say too little. */
static const double LEAST_SIDE = 8;

/* On a trial mesh, a front may lie in a cell whose values come within so many times its error of 0.
 */
static const double FRONT_DOUBT = 10;

Status adapter_create(Pool *pool, AdapterSpec spec, Adapter *adapter) {
  const Domain *roots = spec.space->domain;
  const int dimension = shape_dimension(roots->shape);
  const double lacking =
      log2(fmin(pow(LEAST_SIDE, dimension), spec.max_cells / 4) / (double)roots->global_cells);
  *adapter =
      (Adapter){.spec = spec,
                .bounds = mode_bounds_create(spec.space),
                .shallowest = (int)fmin(fmax(ceil(lacking), 0), spec.max_levels * dimension)};
  return sensing_create(pool, spec.fields, spec.hamiltonian, spec.kind, &spec.space->basis,
                        &adapter->sensing);
}

typedef struct {
  Indicator *indicators;
  bool *at_front; /* NULL unless the front matters */
  Budget budget;
} Look;

static Status allocate_look(Pool *pool, const AdapterSpec *spec, Look *look) {
  const Domain *domain = spec->space->domain;
  ALLOCATE(pool, look->indicators, domain->owned + domain->ghosts);
  if (spec->along_front || spec->watches_front) ALLOCATE(pool, look->at_front, domain->owned);
  return STATUS_OK;
}

static void find_front(const Adapter *adapter, Observed observed, Look *look) {
  const Space *space = observed.space;
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    if (!is_live(observed, cell) || (observed.pinned && observed.pinned[cell] > 0)) continue;
    const double *modes = observed.state + space_index(space, cell, 0);
    const Indicator *seen = look->indicators + cell;
    look->at_front[cell] =
        seen->crossed ||
        (observed.trial &&
         fabs(modes[0]) <=
             mode_bounds_spread(&adapter->bounds, modes, space->lanes) + FRONT_DOUBT * seen->error);
  }
}

/* A run that stops when its front arrives or vanishes hardly outlasts a crossing of the domain. */
static double find_horizon(const AdapterSpec *spec, const Look *look, double time) {
  const Domain *domain = spec->space->domain;
  if (!spec->may_stop) return spec->end_time;
  double speed = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    speed = fmax(speed, look->indicators[cell].speed);
  MPI_Allreduce(MPI_IN_PLACE, &speed, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  return fmin(spec->end_time, fmax(time, point_distance(domain->low, domain->high) / speed));
}

static Status take_look(Pool *pool, Adapter *adapter, Observed observed, Look *look) {
  const AdapterSpec *spec = &adapter->spec;
  const Domain *domain = spec->space->domain;
  *look = (Look){0};
  TRY_ALL(domain->comm, allocate_look(pool, spec, look));
  TRY(sense_cells(adapter->sensing, observed, look->indicators));
  if (look->at_front) find_front(adapter, observed, look);
  Accounts accounts = {.domain = domain,
                       .indicators = look->indicators,
                       .counted = spec->along_front ? look->at_front : NULL,
                       .degree = spec->space->basis.degree,
                       .horizon = find_horizon(spec, look, observed.time)};
  accounts.time_left = accounts.horizon - observed.time;
  TRY(budget_create(pool, accounts, &look->budget));
  AdaptRecord *record = &adapter->record;
  if (!observed.trial && observed.time > record->seen_time) {
    record->downstream +=
        look->budget.lasting * (observed.time - record->seen_time) / accounts.horizon;
    record->fan = fmax(record->fan, fmin(record->last_fan, look->budget.fan));
    record->last_fan = look->budget.fan;
    record->seen_time = observed.time;
  }
  return STATUS_OK;
}

Status adapter_estimate(Adapter *adapter, Observed observed) {
  SCRATCH(scratch);
  Look look;
  TRY(take_look(&scratch, adapter, observed, &look));
  AdaptRecord *record = &adapter->record;
  record->estimate = look.budget.present + record->downstream + record->fan;
  return STATUS_OK;
}

static double steps_between(const Adapter *adapter, double step) {
  return fmin(STAGES_PER_MESH / adapter->spec.stages,
              fmax(1, adapter->spec.end_time / LEAST_MESHES / step));
}

bool adapter_is_due(const Adapter *adapter, Occasion now) {
  return (double)now.steps >= adapter->record.due_step &&
         now.next_look - now.observed.time >
             SHORTEST_SERVICE * steps_between(adapter, now.step) * now.step;
}

static GoalSpec goals_for(const Adapter *adapter, const Look *look, double tolerance) {
  const Domain *domain = adapter->spec.space->domain;
  return (GoalSpec){.domain = domain,
                    .indicators = look->indicators,
                    .budget = &look->budget,
                    .tolerance = tolerance,
                    .fan_tolerance = FAN_AIM * tolerance,
                    .shallowest = adapter->shallowest,
                    .deepest = adapter->spec.max_levels * shape_dimension(domain->shape)};
}

static Status plan_within_limits(Pool *pool, Adapter *adapter, GoalSpec goals, int coarsening,
                                 Remesh *plan) {
  const AdapterSpec *spec = &adapter->spec;
  TRY(remesh_plan(pool, (RemeshSpec){goals, spec->max_cells, coarsening, spec->keeps_arrival},
                  plan));
  if (plan->goals.capped) adapter->record.limit = LIMIT_LEVELS;
  if (plan->crowded) adapter->record.limit = spec->cell_limit;
  return STATUS_OK;
}

Status adapter_plan(Pool *pool, Adapter *adapter, Occasion now, Remesh *plan) {
  SCRATCH(scratch);
  const AdapterSpec *spec = &adapter->spec;
  const int dimension = shape_dimension(spec->space->domain->shape);
  const double time_left = now.next_look - now.observed.time;
  Look look;
  TRY(take_look(&scratch, adapter, now.observed, &look));
  GoalSpec goals = goals_for(adapter, &look, spec->tolerance);
  goals.steps = STAGES_PER_MESH / spec->stages;
  goals.step = now.step;
  goals.longest_service = fmax(now.step, spec->end_time / LEAST_MESHES);
  goals.time_to_look = spec->kind.convex && !spec->constrained ? time_left : 0;
  goals.watched = spec->watches_front ? look.at_front : NULL;
  goals.pinned = now.observed.pinned;
  goals.margin = spec->along_front ? 1 : 0;
  if (spec->along_front)
    TRY(hold_near_rough_cells(&scratch, now.observed, look.indicators, look.at_front, &goals.held));
  const int coarsening = now.observed.trial ? 0 : spec->along_front ? dimension : MAX_DEPTH;
  TRY(plan_within_limits(pool, adapter, goals, coarsening, plan));
  const double step = now.step * plan->goals.shrinkage;
  double steps = steps_between(adapter, step);
  if (plan->goals.deferred)
    steps = fmin(steps, fmax(SHORTEST_SERVICE * steps, PART_OF_WAIT * time_left / step));
  adapter->record.due_step = (double)now.steps + ceil(steps);
  return STATUS_OK;
}

Status adapter_plan_reduction(Pool *pool, Adapter *adapter, Observed observed, double part,
                              Remesh *plan) {
  SCRATCH(scratch);
  Look look;
  TRY(take_look(&scratch, adapter, observed, &look));
  const double estimate = look.budget.present + look.budget.lasting;
  adapter->record.estimate = estimate;
  adapter->record.fan = look.budget.fan;
  GoalSpec goals = goals_for(adapter, &look, fmax(part * estimate / AIM, DBL_MIN));
  goals.stepless = true;
  goals.fan_tolerance =
      fmax(fmin(goals.tolerance, part * look.budget.fan), FAN_AIM * goals.tolerance / 10);
  return plan_within_limits(pool, adapter, goals, 0, plan);
}
