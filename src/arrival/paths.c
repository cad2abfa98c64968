#include "arrival/paths.h"

#include "arrival/path_step.h"
#include "parallel/agree.h"

static const double ROUND_OFF = 1e-9;
static const double ORIGIN_REACH = 3; /* in cells: how near a path must end to its origin */

/* A straight move from a node is late; the front has passed if it has made this share of it. */
static const double LATE_SHARE = 0.75;

typedef struct {
  const TimeField *field;
  const Grid *grid;
  PathStepper *stepper;
  Pool *pool;
  Paths *paths;
  size_t room;
  Status status;
} Tracer;

static Status append(Tracer *tracer, PathPoint point) {
  Paths *paths = tracer->paths;
  RESERVE(tracer->pool, paths->points, tracer->room, paths->count + 1);
  paths->points[paths->count++] = point;
  return STATUS_OK;
}

static void record(Tracer *tracer, PathPoint point) {
  if (tracer->status == STATUS_OK && comm_rank(tracer->grid->domain->comm) == 0)
    tracer->status = append(tracer, point);
}

/* The lowest node may lie beyond the source, so the last points give way to a straight line. */
static void drop_points_near(Paths *paths, int path, Point source, double radius) {
  while (paths->count > 1 && paths->points[paths->count - 2].path == path &&
         point_distance(paths->points[paths->count - 1].at, source) <= radius)
    paths->count--;
}

/* At a local minimum of the time, after a move that took the time down by `fall`. Returns whether
 * an origin explains it, and then takes `last` there. */
static bool end_on_origin(Tracer *tracer, int path, double fall, Move *last) {
  const TimeField *field = tracer->field;
  const Origin *nearest = NULL;
  double reach = ORIGIN_REACH * last->cell_size;
  for (const Origin *origin = field->origins; origin < field->origins + field->origin_count;
       origin++) {
    const double distance = point_distance(origin->point, last->to);
    if (origin->region && fabs(last->time - origin->time) <= ROUND_OFF * origin->time) {
      /* The time is flat in a region, so the last move has gone on past its edge. */
      if (fall < last->travel) move_cut_short(last, fall / last->travel);
      return true;
    }
    if (origin->region || distance > reach || origin->time > last->time + last->travel) continue;
    nearest = origin;
    reach = distance;
  }
  if (!nearest) return false;
  if (nearest->time < last->time)
    record(tracer, (PathPoint){path, last->time, last->to, last->gradient});
  drop_points_near(tracer->paths, path, nearest->point,
                   reach + last->cell_size / tracer->grid->tables.order);
  *last = (Move){
      .to = nearest->point, .time = fmin(nearest->time, last->time), .gradient = last->gradient};
  return true;
}

/* A polynomial can lie a little below the nodes around it, which leaves no way down. This climbs
 * onto the lattice, and goes down that until it is lower than before. */
static bool escape(Tracer *tracer, const Move *last, Move *move) {
  MoveRequest request = {last->position, last->time, INFINITY, .straight = true};
  while (path_step(tracer->stepper, request, move)) {
    if (move->time < last->time || move->ends) return true;
    request.position = move->position;
    request.ceiling = move->time;
  }
  return false;
}

/* From the goal backwards. Returns whether the path came to an origin. */
static bool trace(Tracer *tracer, int path, Move last) {
  const double most_moves =
      8.0 * tracer->grid->tables.subcells * (double)tracer->grid->domain->global_cells + 100;
  double fall = 0;
  bool arrived = false;
  for (int64_t moves = 0; (double)moves < most_moves && !arrived; moves++) {
    Move move;
    if (!path_step(tracer->stepper, (MoveRequest){last.position, last.time, .ceiling = last.time},
                   &move)) {
      last.cell_size = move.cell_size;
      arrived = end_on_origin(tracer, path, fall, &last);
      if (arrived || !escape(tracer, &last, &move)) break;
    }
    if (isnan(last.gradient.x)) last.gradient = move.gradient;
    if (move.time < last.time || !move.ends)
      record(tracer, (PathPoint){path, last.time, last.to, last.gradient});
    if (point_distance(move.from, last.to) > 2 * move.cell_size)
      record(tracer, (PathPoint){path, last.time, move.from, move.gradient});
    fall = last.time - move.time;
    last = move;
    arrived = move.ends;
  }
  record(tracer, (PathPoint){path, last.time, last.to, last.gradient});
  return arrived;
}

static void reverse(PathPoint *points, size_t first, size_t end) {
  for (; first + 1 < end; first++, end--) {
    const PathPoint kept = points[first];
    points[first] = points[end - 1];
    points[end - 1] = kept;
  }
}

/* Collective. As a move that ends at the goal. */
static Move locate_goal(const Tracer *tracer, const Probes *goals, int goal, double horizon) {
  const Domain *domain = tracer->grid->domain;
  const LocalIndex cell = goals->cell[goal];
  int owner = cell == NOT_HERE ? -1 : comm_rank(domain->comm);
  MPI_Allreduce(MPI_IN_PLACE, &owner, 1, MPI_INT, MPI_MAX, domain->comm);
  Move move = {
      .to = {goals->points[goal].x, domain->shape == SHAPE_SEGMENT ? 0 : goals->points[goal].y}};
  if (cell != NOT_HERE) {
    const CellMap map = cell_map(domain, cell);
    move.position = (Position){{owner, cell}, cell_map_reference(&map, move.to)};
    const TimeAndSlope there = time_field_evaluate(tracer->field, cell, move.position.reference);
    move.time = there.time;
    move.gradient = there.gradient;
  }
  MPI_Bcast(&move, sizeof move, MPI_BYTE, owner, domain->comm);
  /* A stepped run may have ended with its front in the goal's subcell. */
  Move back;
  if (move.time == INFINITY && tracer->field->terrain->medium->settings.stepped &&
      path_step(tracer->stepper, (MoveRequest){move.position, horizon, INFINITY, true}, &back) &&
      back.time + LATE_SHARE * back.travel < horizon)
    move.time = fmin(back.time + back.travel, horizon);
  return move;
}

typedef struct {
  int count, first;
} Tally;

static void tally(Tally *tally, int goal) {
  if (tally->count++ == 0) tally->first = goal;
}

Status paths_trace(Pool *pool, const TimeField *field, const Probes *goals, double horizon,
                   Paths *paths) {
  SCRATCH(scratch);
  Grid *grid = field->terrain->grid;
  Tracer tracer = {.field = field, .grid = grid, .pool = pool, .paths = paths};
  *paths = (Paths){0};
  TRY(path_stepper_create(&scratch, field, &tracer.stepper));
  Tally unreached = {0}, lost = {0};
  for (int goal = 0; goal < goals->count; goal++) {
    const Move start = locate_goal(&tracer, goals, goal, horizon);
    const size_t first = paths->count;
    if (start.time == INFINITY || start.time > horizon)
      tally(&unreached, goal);
    else if (!trace(&tracer, goal, start))
      tally(&lost, goal);
    reverse(paths->points, first, paths->count);
  }
  if (unreached.count)
    notice("the front has not reached %d of the goals, which have no path; the first is (%g, %g)",
           unreached.count, goals->points[unreached.first].x, goals->points[unreached.first].y);
  if (lost.count)
    notice("%d of the paths could not be traced back to the start of their front; the first is "
           "path %d. Refine the mesh",
           lost.count, lost.first);
  return comm_agree(grid->domain->comm, tracer.status);
}
