#include "adapt/goals.h"

#include "adapt/buffer.h"
#include "adapt/tuning.h"
#include "forest/forest.h"
#include "parallel/agree.h"

#include <math.h>

/* Heights are base-2 logarithms here, as in Indicator. */
typedef struct {
  GoalSpec spec;
  Shape shape;
  double threshold, fan_threshold;
  float least_height, fastest_closing;
  const int8_t *timely; /* by cell: the most bisections that it needs by now */
} Marking;

static int lower(int a, int b) { return a < b ? a : b; }
static int higher(int a, int b) { return a > b ? a : b; }

/* The bisections for a share that is `excess` over its threshold, if each gains `gain`. */
static int change_for_excess(const Marking *marking, double excess, double gain) {
  if (excess > 0) return excess > gain ? shape_dimension(marking->shape) : 1;
  return isinf(excess) ? -MAX_DEPTH : -budget_joins(marking->spec.budget, -excess);
}

/* The most bisections, perhaps negative, that leave a cell at least so high. */
static int change_for_height(Shape shape, const Indicator *cell, float height) {
  const float octaves = cell->height[0] - height;
  if (!(fabsf(octaves) < MAX_DEPTH)) return octaves < 0 ? -MAX_DEPTH : MAX_DEPTH;
  const int change = shape_dimension(shape) * ((int)(octaves + MAX_DEPTH) - MAX_DEPTH);
  return change + (height_after(shape, cell, change + 1) >= height);
}

static int change_for_error(const Marking *marking, LocalIndex cell) {
  const Budget *budget = marking->spec.budget;
  const Charge *charge = budget->charges + cell;
  const Indicator *seen = marking->spec.indicators + cell;
  int change = change_for_excess(marking, charge->share - marking->threshold,
                                 budget->cell_gain[charge->kind]);
  const int allowed = change_for_height(marking->shape, seen, marking->least_height);
  const int tolerated =
      change_for_height(marking->shape, seen, marking->least_height - (float)HEIGHT_HYSTERESIS);
  change = lower(change, higher(higher(allowed, lower(tolerated, 0)), -MOST_JOINS));
  if (marking->spec.held && marking->spec.held[cell]) change = higher(change, 0);
  return higher(change, change_for_excess(marking, charge->fan - marking->fan_threshold,
                                          budget->total_gain[charge->kind]));
}

static int change_for_pin(const Marking *marking, LocalIndex cell) {
  const int dimension = shape_dimension(marking->shape);
  const float octaves = log2f(marking->spec.indicators[cell].size / marking->spec.pinned[cell]);
  return lower((int)roundf((float)dimension * octaves), dimension);
}

/* Errors spread a few cells from where they are made. Cells may be so large that all of that still
 * reaches the kink in time. */
static int change_for_time(const Marking *marking, LocalIndex cell) {
  const GoalSpec *spec = &marking->spec;
  const Indicator *seen = spec->indicators + cell;
  if (seen->life >= spec->time_to_look || (spec->watched && spec->watched[cell])) return MAX_DEPTH;
  const double closing = fmin(marking->fastest_closing, MOST_WAITING * seen->closing);
  return change_for_height(
      marking->shape, seen,
      log2f((float)(closing * spec->time_to_look / HEALING_HEIGHTS[marking->shape])));
}

/* Minima over the cells. The flags are negative. */
enum { DEFERRED, CAPPED, TOO_FEW, THINNEST_NOW, THINNEST, THINNEST_REFINED, FINDINGS };

static void note_least(float *least, float value) {
  if (value < *least) *least = value;
}

static int choose_goal(const Marking *marking, LocalIndex cell, float findings[FINDINGS]) {
  const GoalSpec *spec = &marking->spec;
  const bool pinned = spec->pinned && spec->pinned[cell] > 0;
  const int depth = key_depth(spec->domain->key[cell]);
  const int wanted =
      depth + (pinned ? change_for_pin(marking, cell) : change_for_error(marking, cell));
  const int allowed = lower(wanted, spec->deepest);
  const int timely = pinned ? allowed : lower(allowed, higher(depth + marking->timely[cell], 0));
  const int goal = higher(timely, spec->shallowest);
  const float height = height_after(marking->shape, spec->indicators + cell, goal - depth);
  if (allowed < wanted) findings[CAPPED] = -1;
  if (depth < spec->shallowest) findings[TOO_FEW] = -1;
  if (timely < allowed) findings[DEFERRED] = -1;
  note_least(findings + THINNEST_NOW, spec->indicators[cell].height[0]);
  note_least(findings + THINNEST, height);
  if (goal > depth) note_least(findings + THINNEST_REFINED, height);
  return goal;
}

/* Conformity can make cells almost half as high as any that was asked for, and so halve the step.
 * That is refused, except below the heights that were intended, as at the root of a fan. */
static double height_for_conformity(const Marking *marking, const float findings[FINDINGS]) {
  const double intended =
      fmax(marking->least_height, log2(marking->fastest_closing * marking->spec.time_to_look /
                                       HEALING_HEIGHTS[marking->shape]));
  const double asked = findings[THINNEST_REFINED];
  return exp2(asked >= intended                ? intended
              : asked >= marking->least_height ? fmax(marking->least_height, asked - 0.5)
                                               : asked - 1);
}

static Marking prepare_marking(GoalSpec spec, int8_t *timely) {
  const Domain *domain = spec.domain;
  Marking marking = {spec, domain->shape,
                     budget_threshold(spec.budget, domain, AIM * spec.tolerance),
                     .fan_threshold = log2(spec.fan_tolerance), .timely = timely};
  for (const Indicator *cell = spec.indicators; cell < spec.indicators + domain->owned; cell++)
    if (cell->closing > marking.fastest_closing) marking.fastest_closing = cell->closing;
  MPI_Allreduce(MPI_IN_PLACE, &marking.fastest_closing, 1, MPI_FLOAT, MPI_MAX, domain->comm);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    timely[cell] = (int8_t)higher(-MAX_DEPTH, lower(change_for_time(&marking, cell), MAX_DEPTH));
  marking.least_height = spec.stepless
                             ? -INFINITY
                             : budget_height(spec.budget, domain, spec.indicators, timely,
                                             marking.threshold, HEIGHT_ALLOWANCE * spec.tolerance);
  return marking;
}

static Status allocate_depths(Pool *pool, Pool *scratch, LocalIndex count, Goals *goals,
                              int8_t **timely) {
  ALLOCATE(scratch, *timely, count);
  ALLOCATE(pool, goals->depth, count);
  return STATUS_OK;
}

Status goals_choose(Pool *pool, GoalSpec spec, Goals *goals) {
  SCRATCH(scratch);
  const Domain *domain = spec.domain;
  int8_t *timely = NULL;
  TRY_ALL(domain->comm, allocate_depths(pool, &scratch, domain->owned, goals, &timely));
  const Marking marking = prepare_marking(spec, timely);
  float findings[FINDINGS] = {[THINNEST_NOW] = INFINITY, INFINITY, INFINITY};
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    goals->depth[cell] = (uint8_t)choose_goal(&marking, cell, findings);
  MPI_Allreduce(MPI_IN_PLACE, findings, FINDINGS, MPI_FLOAT, MPI_MIN, domain->comm);
  goals->deferred = findings[DEFERRED] < 0;
  goals->too_few = findings[TOO_FEW] < 0;
  goals->capped = findings[CAPPED] < 0;
  goals->least_height = spec.stepless ? 0 : height_for_conformity(&marking, findings);
  goals->shrinkage = exp2f(findings[THINNEST] - findings[THINNEST_NOW]);
  const BufferSpec buffer = {domain, spec.indicators,
                             fmin(spec.steps * spec.step * goals->shrinkage, spec.longest_service),
                             spec.margin};
  return add_buffer(buffer, goals->depth);
}
