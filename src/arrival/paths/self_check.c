#include "arrival/paths/self_check.h"

#include "arrival/paths/walk.h"
#include "base/hash.h"
#include "parallel/agree.h"
#include "parallel/gather.h"

/* For n cells there are about sqrt(n) / CELLS_PER_GOAL goals, and a path is walked for at most
 * PATH_MOVES sqrt(n) fragments. So the check costs a fixed share of the march. */
enum { LEAST_GOALS = 32, CELLS_PER_GOAL = 32, PATH_MOVES = 4 };

/* Each goal has a path and so many short cuts, of which all but the first end after so many
 * fragments.
 */
enum { SHORT_CUTS = 3, SHORT_MOVES = 24 };

enum { POINTS = 6 }; /* on a leg: three Gauss points on each half */

typedef struct {
  Point at;             /* first, so that the findings of a goal sort together */
  double excess, scale; /* of the walk over the time; what a share is of */
} Finding;

typedef struct {
  Pool *pool;
  const TimeField *field;
  double earliest; /* of the origins */
  int32_t most_moves;
  size_t count, room, walker_count, walker_room;
  Finding *findings;
  Walker *walkers;
  Status status;
} Checker;

static double time_of_steps(const TimeField *field, const Point *points, const Point *steps,
                            const double *weights, int count, double *times) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex cell = mosaic->fragments[field->wave->fragment].cell;
  Point places[POINTS];
  Label regions[POINTS];
  double coefficients[POINTS * MAX_COEFFICIENTS], sum = 0;
  for (int i = 0; i < count; i++) {
    places[i] = point_sum(mosaic_origin(mosaic, cell), points[i]);
    if (field->domain->shape == SHAPE_SEGMENT) places[i].y = 0;
    regions[i] = field->domain->region[cell];
  }
  medium_sample(mosaic->medium, (Places){count, places, regions, 0}, coefficients);
  for (int i = 0; i < count; i++) {
    const double *own = coefficients + i * mosaic->medium->width;
    times[i] = INFINITY;
    if (own[0] > 0)
      times[i] = metric_travel_time((Metric[]){metric_create(mosaic->medium, own)}, steps[i]);
    sum += weights[i] * times[i];
  }
  return sum;
}

/* Within the tolerance of a fragment's border, the formulas may be those of the other side of a
 * curve. So if the walk is far from the time `expected`, such points are tried further in. */
static double walk_leg(const TimeField *field, Point start, Point step, Point bend,
                       double expected) {
  static const double shares[POINTS] = {0.0563508326896292, 0.25, 0.4436491673103708,
                                        0.5563508326896292, 0.75, 0.9436491673103708};
  static const double weights[POINTS] = {5. / 36, 8. / 36, 5. / 36, 5. / 36, 8. / 36, 5. / 36};
  const Wave *wave = field->wave;
  const double tolerance = field->mosaic->tolerance, depth = 2 * tolerance * wave->size;
  Point points[POINTS], steps[POINTS];
  double times[POINTS];
  for (int i = 0; i < POINTS; i++) {
    points[i] = point_sum(start, leg_point(step, bend, shares[i]));
    steps[i] = leg_tangent(step, bend, shares[i]);
  }
  const double time = time_of_steps(field, points, steps, weights, POINTS, times);
  if (fabs(time - expected) <= 4 * tolerance * expected) return time;
  double sum = 0, room[MAX_COEFFICIENTS];
  for (int i = 0; i < POINTS; i++) {
    if (wave_depth(wave, points[i]) < depth) {
      const Metric metric = ground_metric(&wave->view.ground, points[i], room);
      times[i] = metric_travel_time(&metric, steps[i]);
    }
    sum += weights[i] * times[i];
  }
  return sum;
}

static Status add_finding(Checker *checker, Finding finding) {
  RESERVE(checker->pool, checker->findings, checker->room, checker->count + 1);
  checker->findings[checker->count++] = finding;
  return STATUS_OK;
}

static Exit finish(Checker *checker, const Walker *walker, double time) {
  const Finding finding = {walker->mark, time - walker->goal_time, walker->scale};
  if (checker->status == STATUS_OK) checker->status = add_finding(checker, finding);
  return (Exit){NO_SIDE, 0};
}

static Exit follow_path(Checker *checker, Walker *walker) {
  const Move move = walk_back(checker->field, walker);
  if (!move.found) return finish(checker, walker, INFINITY);
  if (move.time > 0)
    walker->walked += walk_leg(checker->field, move.start, move.step, move.bend, move.time);
  if (!move.from_origin && walker->moves < checker->most_moves) return move.exit;
  return finish(checker, walker, move.start_time + walker->walked);
}

static Exit leave_straight(const Wave *wave, const Walker *walker) {
  Exit exit = {NO_SIDE, 0};
  double nearest = INFINITY;
  for (int side = 0; side < wave->view.count; side++) {
    const Point along = view_side(&wave->view, side);
    const Point offset = point_difference(walker->at, wave->view.sides[side].start);
    const double outward = point_cross(walker->heading, along);
    const double share = point_cross(walker->heading, offset) / outward;
    const double beyond = fmax(-share, share - 1) * point_length(along);
    if (!(outward > 0 && beyond < nearest)) continue;
    nearest = beyond;
    exit = (Exit){side, fmin(fmax(share, 0), 1)};
  }
  return exit;
}

/* Goes straight on, and keeps in `least` the earliest time that any side on the way offers. */
static Exit take_short_cut(Checker *checker, Walker *walker) {
  const TimeField *field = checker->field;
  Wave *wave = field->wave;
  wave_load_fragment(wave, walker->fragment);
  const Exit exit = leave_straight(wave, walker);
  const FragmentSide *side = wave->view.sides + exit.side;
  if (exit.side == NO_SIDE || side->twin == WALL) return finish(checker, walker, walker->least);
  const Point start =
      point_sum(side->start, point_scaled(view_side(&wave->view, exit.side), exit.share));
  const Point step = point_difference(walker->at, start);
  if (point_dot(step, step) > 0)
    walker->walked +=
        walk_leg(field, start, step, (Point){0, 0}, metric_travel_time(&wave->view.central, step));
  const double there =
      fmin(profile_time(inflows_profile(&field->inflows, (LocalIndex)(side - field->mosaic->sides)),
                        exit.share),
           profile_time(inflows_profile(&field->inflows, side->twin), 1 - exit.share));
  walker->least = fmin(walker->least, there + walker->walked);
  const bool goes_on =
      ++walker->moves < (walker->number == 1 ? checker->most_moves : SHORT_MOVES) &&
      checker->earliest + walker->walked < walker->goal_time;
  return goes_on ? exit : finish(checker, walker, walker->least);
}

/* Walker 0 of a goal follows its path. */
static Exit stride(void *checker, Walker *walker) {
  return walker->number == 0 ? follow_path(checker, walker) : take_short_cut(checker, walker);
}

/* From 0 to 1, by a hash of the cell's id, which does not depend on the partition. */
static double draw(const Domain *domain, LocalIndex cell, uint64_t stream) {
  return (1 + hash_scatter((uint64_t)domain->id[cell], stream)) / 2;
}

/* To the point source that would be first in a uniform medium; else along `otherwise`. */
static Point heading_to_source(const TimeField *field, Point goal, Point otherwise) {
  const Origins *origins = field->mosaic->origins;
  double least = INFINITY;
  for (const Origin *own = origins->items + origins->regions; own < origins->items + origins->count;
       own++) {
    const double time = own->time + metric_travel_time(&field->wave->view.central,
                                                       point_difference(goal, own->point));
    if (time < least) least = time, otherwise = point_difference(own->point, goal);
  }
  return otherwise;
}

/* The first short cut heads for a source, the second back along the ray, and the third anywhere. */
static Status add_goal(Checker *checker, LocalIndex cell, double horizon) {
  const TimeField *field = checker->field;
  const CellMap map = cell_map(field->domain, cell);
  const bool plane = field->domain->shape != SHAPE_SEGMENT;
  Point reference = {draw(field->domain, cell, 1), plane * draw(field->domain, cell, 2)};
  if (field->domain->shape == SHAPE_TRIANGLE && reference.x + reference.y > 1)
    reference = (Point){1 - reference.x, 1 - reference.y};
  const Point at = cell_map_offset(&map, reference);
  const double time = time_field_evaluate(field, cell, reference).time;
  if (time == INFINITY || time > horizon || mosaic_nearest(field->mosaic, cell, at).distance > 0)
    return STATUS_OK;
  Walker walker = walker_at(field, cell, at), scout = walker;
  const Point back = point_scaled(walk_back(field, &scout).step, -1);
  const double angle = 2 * M_PI * draw(field->domain, cell, 3);
  const Point anywhere = {cos(angle), plane * sin(angle)};
  walker.mark = cell_map_point(&map, reference);
  walker.goal_time = walker.least = time;
  walker.scale = time - checker->earliest + 2 * field->wave->size / field->wave->top_speed;
  const Point headings[1 + SHORT_CUTS] = {back, heading_to_source(field, walker.mark, back), back,
                                          anywhere};
  RESERVE(checker->pool, checker->walkers, checker->walker_room,
          checker->walker_count + 1 + SHORT_CUTS);
  for (; walker.number <= SHORT_CUTS; walker.number++) {
    walker.heading = headings[walker.number];
    checker->walkers[checker->walker_count++] = walker;
  }
  return STATUS_OK;
}

/* Whether a front crosses the cell by the horizon. */
static bool is_crossed(const TimeField *field, LocalIndex cell, double horizon) {
  const double *values = field->values + (size_t)cell * field->tables.nodes;
  double times[MAX_LATTICE_NODES];
  if (field->kinds[cell].smooth && horizon == INFINITY) return true;
  if (field->kinds[cell].smooth) time_field_at_nodes(field, cell, times), values = times;
  for (int i = 0; i < field->tables.nodes; i++)
    if (values[i] <= horizon && values[i] < INFINITY && values[i] != values[!i]) return true;
  return false;
}

/* Collective. */
static Status choose_goals(Checker *checker, double horizon) {
  const Domain *domain = checker->field->domain;
  int64_t crossed = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    crossed += is_crossed(checker->field, cell, horizon);
  MPI_Allreduce(MPI_IN_PLACE, &crossed, 1, MPI_INT64_T, MPI_SUM, domain->comm);
  const double side = sqrt((double)domain->global_cells);
  const double chance = fmax(LEAST_GOALS, side / CELLS_PER_GOAL) / fmax((double)crossed, 1);
  checker->most_moves = (int32_t)(PATH_MOVES * side) + 4 * SHORT_MOVES;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    if (draw(domain, cell, 0) < chance && is_crossed(checker->field, cell, horizon))
      TRY(add_goal(checker, cell, horizon));
  }
  return STATUS_OK;
}

static void sum_up(const Finding *findings, size_t count, double tolerance, SelfCheck *result) {
  double worst = 0, goals = 0;
  for (const Finding *own = findings; own < findings + count; own++) {
    const double share = fmin(fabs(own->excess) / own->scale, 1);
    Discrepancy *largest = own->excess > 0 ? &result->early : &result->late;
    if (share > largest->share) *largest = (Discrepancy){share, own->at};
    worst = fmax(worst, (share - tolerance) * own->scale);
    if (own + 1 < findings + count && squared_distance(own[1].at, own->at) == 0) continue;
    result->mean += (worst - result->mean) / ++goals;
    worst = 0;
  }
}

Status self_check(const TimeField *field, double horizon, SelfCheck *result) {
  SCRATCH(scratch);
  MPI_Comm comm = field->domain->comm;
  Checker checker = {&scratch, field, .earliest = origins_earliest(field->mosaic->origins)};
  ItemList all;
  *result = (SelfCheck){0};
  TRY_ALL(comm, choose_goals(&checker, horizon));
  TRY(walkers_run(field->mosaic, checker.walker_count, checker.walkers, stride, &checker));
  TRY_ALL(comm, checker.status);
  TRY(comm_gather_sorted(&scratch, comm,
                         (ItemList){checker.count, sizeof(Finding), checker.findings}, &all));
  sum_up(all.items, all.count, fmax(field->mosaic->tolerance, 1e-4), result);
  return STATUS_OK;
}
