#include "arrival/paths/paths.h"

#include "arrival/paths/walk.h"
#include "parallel/agree.h"

#include <limits.h>
#include <stdlib.h>

/* Stepped times are rough near a source, so a path that sticks within so many cells of one goes
 * straight to it. */
static const double ORIGIN_REACH = 3;

/* A stepped run may have ended with its front in the goal's cell. The goal counts as reached if the
 * front has made this share of the last leg. */
static const double LAST_SHARE = 0.75;

/* Stepped times are trusted to this share of the time to cross a cell. */
static const double ROUGH_SHARE = 0.05;

/* A leg that bends by more than this gets three points between its ends, and else one. */
static const double SHARP_BEND = 0.05;

typedef enum { ON_THE_WAY, AT_ORIGIN, LOST } Fate;

/* Until they are all together, the time of a point is that from it to the goal. The first of a path
 * has the goal's time beside it, and the last that at which the path starts. */
typedef struct {
  PathPoint point;
  int32_t move, order;
  Fate fate;
  double time;
} Row;

typedef struct {
  Pool *pool;
  const TimeField *field;
  double horizon;
  size_t count, room;
  Row *rows;
  Status status;
} Tracer;

static Status append(Tracer *tracer, Row row) {
  RESERVE(tracer->pool, tracer->rows, tracer->room, tracer->count + 1);
  row.order = (int32_t)(tracer->count % INT32_MAX);
  tracer->rows[tracer->count++] = row;
  return STATUS_OK;
}

static Point place_of(const Tracer *tracer, const Walker *walker, Point at) {
  const Mosaic *mosaic = tracer->field->mosaic;
  const Point place =
      point_sum(mosaic_origin(mosaic, mosaic->fragments[walker->fragment].cell), at);
  return (Point){place.x, mosaic->domain->shape == SHAPE_SEGMENT ? 0 : place.y};
}

static void record(Tracer *tracer, const Walker *walker, PathPoint point, Fate fate, double time) {
  point.path = walker->number;
  if (tracer->status == STATUS_OK)
    tracer->status = append(tracer, (Row){point, walker->moves, 0, fate, time});
}

static Point gradient_on(const Wave *wave, const Move *move, double share) {
  double room[MAX_COEFFICIENTS];
  if (point_dot(move->step, move->step) == 0) return (Point){0, 0};
  const Point at = point_sum(move->start, leg_point(move->step, move->bend, share));
  const Metric metric = ground_metric(&wave->view.ground, at, room);
  const Point gradient = metric_slowness(&metric, leg_tangent(move->step, move->bend, share));
  return isnan(gradient.x + gradient.y) ? move->gradient : gradient;
}

/* A leg that runs along a side is drawn just inside its fragment, on the right side of any jump. */
static void record_between(Tracer *tracer, const Walker *walker, const Move *move) {
  static const double shares[] = {0.8, 0.5, 0.2};
  const Wave *wave = tracer->field->wave;
  const double clearance = wave_clearance(wave);
  if (point_length(move->step) < 8 * clearance || tracer->field->domain->shape == SHAPE_SEGMENT)
    return;
  const bool hugs =
      wave_depth(wave, point_sum(move->start, leg_point(move->step, move->bend, 0.5))) <
      clearance / 2;
  for (int i = 0; i < COUNT_OF(shares); i++) {
    if (!hugs && point_length(move->bend) <= (i == 1 ? 0 : SHARP_BEND) * point_length(move->step))
      continue;
    const Point at = point_sum(move->start, leg_point(move->step, move->bend, shares[i]));
    const PathPoint point = {0, walker->walked + (1 - shares[i]) * move->time,
                             place_of(tracer, walker, wave_keep_inside(wave, at, clearance)),
                             gradient_on(wave, move, shares[i])};
    record(tracer, walker, point, ON_THE_WAY, NAN);
  }
}

static const Origin *nearest_point(const TimeField *field, Point at, double reach, double time) {
  const Origins *origins = field->mosaic->origins;
  const Origin *nearest = NULL;
  for (const Origin *own = origins->items + origins->regions; own < origins->items + origins->count;
       own++)
    if (own->time <= time && point_distance(own->point, at) <= reach)
      nearest = own, reach = point_distance(own->point, at);
  return nearest;
}

static void give_up(Tracer *tracer, const Walker *walker) {
  const Wave *wave = tracer->field->wave;
  const double time = fmin(walker->earliest, walker->goal_time);
  PathPoint point = {0, walker->walked, place_of(tracer, walker, walker->at), {0, 0}};
  const Origin *origin =
      tracer->field->mosaic->medium->settings.stepped
          ? nearest_point(tracer->field, point.at, ORIGIN_REACH * wave->size, walker->goal_time)
          : NULL;
  if (origin) {
    point.time += point_distance(point.at, origin->point) / wave->top_speed;
    point.at = origin->point;
  }
  record(tracer, walker, point, origin ? AT_ORIGIN : LOST, origin ? origin->time : time);
}

/* The walker's mark is the goal at first, and then where it has left the last fragment. */
static Exit stride(void *context, Walker *walker) {
  Tracer *tracer = context;
  const TimeField *field = tracer->field;
  const Move move = walk_back(field, walker);
  const Wave *wave = field->wave;
  const Point here = place_of(tracer, walker, walker->at);
  if (walker->moves == 1 && walker->lacks_time) {
    if (!move.found || move.start_time + LAST_SHARE * move.time >= tracer->horizon)
      return (Exit){NO_SIDE, 0};
    walker->goal_time = fmin(move.start_time + move.time, tracer->horizon);
  }
  /* Beside an obstacle the polynomial through stepped times can be far too late. */
  if (walker->moves == 1 && field->mosaic->medium->settings.stepped && move.found &&
      move.start_time + move.time < walker->goal_time - ROUGH_SHARE * wave->size / wave->top_speed)
    walker->goal_time = move.start_time + move.time;
  if (walker->moves == 1 || point_distance(here, walker->mark) > wave->size / 2)
    record(tracer, walker,
           (PathPoint){0, walker->walked, walker->moves == 1 ? walker->mark : here, move.gradient},
           ON_THE_WAY, walker->goal_time);
  if (!move.found) {
    give_up(tracer, walker);
    return move.exit;
  }
  record_between(tracer, walker, &move);
  const Point gradient = gradient_on(wave, &move, 0);
  /* A leg at a corner takes next to no time, but the walker's margin has lengthened it. */
  const bool at_corner = move.time < 1e-3 * wave->size / wave->top_speed;
  walker->walked += at_corner ? fmax(point_dot(gradient, move.step), move.time) : move.time;
  walker->mark = place_of(tracer, walker, move.start);
  const Origin *source =
      move.from_origin ? nearest_point(field, walker->mark,
                                       1e-6 * wave->size + 4 * point_round_off(here), INFINITY)
                       : NULL;
  record(tracer, walker,
         (PathPoint){0, walker->walked, source ? source->point : walker->mark, gradient},
         move.from_origin ? AT_ORIGIN : ON_THE_WAY, move.start_time);
  return move.exit;
}

/* Path by path, from its start to its goal. */
static int compare_rows(const void *first, const void *second) {
  const Row *a = first, *b = second;
  if (a->point.path != b->point.path) return a->point.path - b->point.path;
  return a->move != b->move ? b->move - a->move : b->order - a->order;
}

static Status make_room(Tracer *tracer, uint64_t total, int **counts) {
  if (total > INT_MAX) FAIL(STATUS_INPUT, "the paths have too many points; ask for fewer goals");
  ALLOCATE(tracer->pool, *counts, 2 * comm_size(tracer->field->domain->comm));
  RESERVE(tracer->pool, tracer->rows, tracer->room, total + 1);
  return STATUS_OK;
}

static Status gather_rows(Tracer *tracer) {
  MPI_Comm comm = tracer->field->domain->comm;
  const int ranks = comm_size(comm), count = (int)tracer->count;
  const bool root = comm_rank(comm) == 0;
  uint64_t total = tracer->count;
  int *counts = NULL;
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_UINT64_T, MPI_SUM, comm);
  TRY_ON_ROOT(comm, make_room(tracer, total, &counts));
  MPI_Gather(&count, 1, MPI_INT, counts, 1, MPI_INT, 0, comm);
  for (int rank = 1; counts && rank < ranks; rank++)
    counts[ranks + rank] = counts[ranks + rank - 1] + counts[rank - 1];
  MPI_Datatype row;
  MPI_Type_contiguous(sizeof(Row), MPI_BYTE, &row);
  MPI_Type_commit(&row);
  MPI_Gatherv(root ? MPI_IN_PLACE : tracer->rows, count, row, tracer->rows, counts,
              counts ? counts + ranks : NULL, row, 0, comm);
  MPI_Type_free(&row);
  tracer->count = root ? total : 0;
  if (tracer->count > 0) qsort(tracer->rows, tracer->count, sizeof(Row), compare_rows);
  return STATUS_OK;
}

/* The times of the legs are scaled to run from the start to the goal's own time. Two points have
 * the same time only on the two sides of a seam. */
static void add_path(const Row *first, const Row *goal, Paths *paths) {
  const double whole = first->point.time, span = goal->time - first->time;
  PathPoint *points = paths->points + paths->count;
  size_t count = 0;
  for (const Row *row = first; row < goal && whole > 0 && span > 0; row++) {
    PathPoint point = row->point;
    point.time = first->time + span * (1 - point.time / whole);
    const bool seam = row > first && row[-1].point.time == row->point.time &&
                      row[-1].move > row->move && squared_distance(row[-1].point.at, point.at) > 0;
    if (point.time < goal->time && (count == 0 || seam || point.time > points[count - 1].time))
      points[count++] = point;
  }
  points[count] = goal->point;
  points[count++].time = goal->time;
  paths->count += count;
}

typedef struct {
  int count, first;
} Tally;

static void tally(Tally *tally, int goal) {
  if (tally->count++ == 0) tally->first = goal;
}

static Status assemble(Pool *pool, const Tracer *tracer, const Probes *goals, Paths *paths) {
  ALLOCATE(pool, paths->points, tracer->count);
  Tally unreached = {0}, lost = {0};
  const Row *row = tracer->rows, *end = row + tracer->count;
  for (int goal = 0; goal < goals->count; goal++) {
    const Row *first = row;
    while (row < end && row->point.path == goal) row++;
    if (row == first) tally(&unreached, goal);
    if (row == first) continue;
    if (first->fate == LOST) tally(&lost, goal);
    add_path(first, row - 1, paths);
  }
  if (unreached.count)
    notice("the front has not reached %d of the goals, which have no path; the first is (%g, %g)",
           unreached.count, goals->points[unreached.first].x, goals->points[unreached.first].y);
  if (lost.count)
    notice("%d of the paths could not be traced back to the start of their front; the first is "
           "path %d. Refine the mesh",
           lost.count, lost.first);
  return STATUS_OK;
}

static Status allocate_walkers(Pool *pool, int count, double **times, Walker **walkers) {
  ALLOCATE(pool, *times, count);
  ALLOCATE(pool, *walkers, count);
  return STATUS_OK;
}

Status paths_trace(Pool *pool, const TimeField *field, const Probes *goals, Quantity arrival,
                   double horizon, Paths *paths) {
  SCRATCH(scratch);
  MPI_Comm comm = field->domain->comm;
  Tracer tracer = {&scratch, field, .horizon = horizon};
  double *times = NULL;
  Walker *walkers = NULL;
  size_t count = 0;
  *paths = (Paths){0};
  const Status allocated = allocate_walkers(&scratch, goals->count, &times, &walkers);
  TRY_ALL(comm, allocated);
  TRY(allocated);
  probes_evaluate(goals, arrival, times);
  for (int i = 0; i < goals->count; i++) {
    const LocalIndex cell = goals->cell[i];
    if (cell == NOT_HERE || (isnan(times[i]) && !field->mosaic->medium->settings.stepped)) continue;
    Walker walker = walker_at(
        field, cell, point_difference(goals->places[i], mosaic_origin(field->mosaic, cell)));
    walker.number = i;
    walker.mark = goals->places[i];
    walker.goal_time = isnan(times[i]) ? horizon : times[i];
    walker.lacks_time = isnan(times[i]);
    if (walker.fragment != WALL) walkers[count++] = walker;
  }
  TRY(walkers_run(field->mosaic, count, walkers, stride, &tracer));
  TRY_ALL(comm, tracer.status);
  TRY(gather_rows(&tracer));
  TRY_ON_ROOT(comm, assemble(pool, &tracer, goals, paths));
  return STATUS_OK;
}
