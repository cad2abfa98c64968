/* Where the time is smooth a path follows its rays by the midpoint rule. Elsewhere it takes the
 * best straight step across a subcell, which also leads it along walls and round barriers. Its time
 * falls at every step, so it cannot circle.
 *
 * All ranks trace every path, and the owner of each cell on the way broadcasts it. */
#include "arrival/paths.h"

#include "parallel/agree.h"

#include <stddef.h>
#include <string.h>

enum { MOST_TOUCHING = 16 }; /* cells that are looked at round a vertex */

static const double ON_EDGE = 1e-9;          /* in the reference cell */
static const double GREATEST_RESIDUAL = 0.3; /* of H = 1, for a polynomial to be followed */
static const double ORIGIN_REACH = 3;        /* in cells: how near a path must end to its origin */

typedef struct {
  CellAddress address, across[MAX_FACES]; /* `cell` is NO_NEIGHBOUR at a wall */
  uint8_t face_across[MAX_FACES];
  CellMap map;
  CellKind kind;
  Weights weights[MAX_SUBCELLS];
  double values[MAX_LATTICE_NODES], times[MAX_LATTICE_NODES]; /* the second are continuous */
  double coefficients[MAX_SUBCELLS * MAX_COEFFICIENTS];
} Visited;

typedef struct {
  CellAddress cell;
  Point reference;
} Position;

typedef struct {
  Position position;
  Point from, to; /* in the plane of the cell that it crosses */
  double time, travel;
  Point gradient;
  bool ends; /* on an origin */
} Move;

typedef struct {
  const TimeField *field;
  const Grid *grid;
  const CellAddress *ghosts;
  double *times; /* [cell][node] */
  Visited *touching;
  Point references[MOST_TOUCHING];
  int touching_count;

  Pool *pool;
  Paths *paths;
  size_t room;
  Status status;
} Tracer;

static void visit(const Tracer *tracer, CellAddress address, Visited *cell) {
  const Terrain *terrain = tracer->field->terrain;
  const Domain *domain = tracer->grid->domain;
  const size_t nodes = tracer->grid->tables.nodes;
  const size_t bytes = sizeof(double) * tracer->grid->tables.subcells * terrain->medium->width;
  if (address.rank == comm_rank(domain->comm)) {
    const TimeCell own = time_field_cell(tracer->field, address.cell);
    cell->address = address;
    cell->map = own.map;
    cell->kind = own.kind;
    memcpy(cell->weights, terrain_weights(terrain, address.cell, 0),
           tracer->grid->tables.subcells * sizeof(Weights));
    for (int face = 0; face < domain->faces; face++) {
      const LocalIndex slot = address.cell * domain->faces + face, other = domain->neighbour[slot];
      cell->across[face] = other < domain->owned ? (CellAddress){address.rank, other}
                                                 : tracer->ghosts[other - domain->owned];
      cell->face_across[face] = domain->neighbour_face[slot];
    }
    memcpy(cell->values, own.values, nodes * sizeof(double));
    memcpy(cell->times, tracer->times + address.cell * nodes, nodes * sizeof(double));
    memcpy(cell->coefficients, terrain_metric(terrain, address.cell, 0).coefficients, bytes);
  }
  MPI_Bcast(cell, (int)(offsetof(Visited, coefficients) + bytes), MPI_BYTE, address.rank,
            domain->comm);
}

static Metric metric_in(const Tracer *tracer, const Visited *cell, int subcell) {
  const Medium *medium = tracer->field->terrain->medium;
  return (Metric){medium, cell->coefficients + subcell * medium->width};
}

/* How far a reference point lies inside a face; it is linear, and 0 on the face. */
static double depth_behind(Shape shape, int face, Point at) {
  if (shape == SHAPE_SEGMENT) return face ? 1 - at.x : at.x;
  const Point start = reference_face_point(shape, face, 0);
  return point_cross(point_difference(reference_face_point(shape, face, 1), start),
                     point_difference(at, start));
}

static Point seen_across(Shape shape, int face, int face_across, Point at) {
  const Point start = reference_face_point(shape, face, 0);
  const Point along = point_difference(reference_face_point(shape, face, 1), start);
  const double share = point_dot(point_difference(at, start), along) / point_dot(along, along);
  return reference_face_point(shape, face_across, fmin(fmax(1 - share, 0), 1));
}

static void add_touching(Tracer *tracer, Position position) {
  for (int i = 0; i < tracer->touching_count; i++)
    if (!memcmp(&tracer->touching[i].address, &position.cell, sizeof position.cell) &&
        point_distance(tracer->references[i], position.reference) < 0.5)
      return;
  if (position.cell.cell == NO_NEIGHBOUR || tracer->touching_count == MOST_TOUCHING) return;
  tracer->references[tracer->touching_count] = position.reference;
  visit(tracer, position.cell, tracer->touching + tracer->touching_count++);
}

static void find_touching(Tracer *tracer, Position position) {
  const Shape shape = tracer->grid->basis.shape;
  tracer->touching_count = 0;
  add_touching(tracer, position);
  for (int i = 0; i < tracer->touching_count; i++)
    for (int face = 0; face < shape_faces(shape); face++) {
      const Visited *cell = tracer->touching + i;
      const Point at = tracer->references[i];
      if (depth_behind(shape, face, at) > ON_EDGE || cell->across[face].cell == NO_NEIGHBOUR)
        continue;
      add_touching(tracer, (Position){cell->across[face],
                                      seen_across(shape, face, cell->face_across[face], at)});
    }
}

/* The time and its gradient at a point of a smooth cell, and the reference step that goes back
 * along the ray there for half a step of the lattice. Returns false if they do not solve H = 1. */
static bool look_back(const Tracer *tracer, const Visited *cell, Point at, TimeAndSlope *here,
                      Point *step) {
  const LatticeTables *tables = &tracer->grid->tables;
  *here = time_cell_polynomial(tracer->field, &(TimeCell){cell->map, cell->kind, cell->values}, at);
  const Point velocity =
      metric_velocity(metric_in(tracer, cell, subcell_holding(tables, at)), here->gradient);
  const Point back = {-point_dot(cell->map.gradient[0], velocity),
                      -point_dot(cell->map.gradient[1], velocity)};
  *step = point_scaled(back, 0.5 / (tables->order * point_length(back)));
  return fabs(point_dot(velocity, here->gradient) - 1) <= GREATEST_RESIDUAL;
}

/* The share of a step that stays in the cell. */
static double share_inside(Shape shape, Point at, Point step) {
  double share = 1;
  for (int face = 0; face < shape_faces(shape); face++) {
    const double before = fmax(depth_behind(shape, face, at), 0);
    const double after = depth_behind(shape, face, point_sum(at, step));
    if (after < -ON_EDGE) share = fmin(share, before / (before - after));
  }
  return share;
}

static Move move_in(const Visited *cell, Point from, Point to, double time) {
  return (Move){.position = {cell->address, to},
                .from = cell_map_point(&cell->map, from),
                .to = cell_map_point(&cell->map, to),
                .time = time};
}

static bool follow_ray(const Tracer *tracer, const Visited *cell, Point at, double now,
                       Move *move) {
  const Shape shape = tracer->grid->basis.shape;
  TimeAndSlope here, there;
  Point step;
  if (!cell->kind.smooth || !look_back(tracer, cell, at, &here, &step)) return false;
  const Point middle = point_sum(at, point_scaled(step, share_inside(shape, at, step) / 2));
  if (!look_back(tracer, cell, middle, &there, &step)) return false;
  const double share = share_inside(shape, at, step);
  const Point end = point_sum(at, point_scaled(step, share));
  look_back(tracer, cell, end, &there, &step);
  /* The time may jump a little between cells, so only its fall within this one is trusted. */
  if (!(share > 10 * ON_EDGE && there.time < here.time)) return false;
  *move = move_in(cell, at, end, there.time < now ? there.time : now - (here.time - there.time));
  move->gradient = there.gradient;
  return true;
}

static void consider(const Visited *cell, Metric metric, Point at, Point foot, double time,
                     double now, Move *best) {
  Move move = move_in(cell, at, foot, time);
  const Point step = point_difference(move.from, move.to);
  if (!(time < now) || point_distance(at, foot) <= 10 * ON_EDGE) return;
  move.gradient = metric_slowness(metric, step);
  move.travel = point_dot(move.gradient, step);
  if (time + move.travel < best->time + best->travel) *best = move;
}

static void cross_subcell(const Tracer *tracer, const Visited *cell, int subcell, Point at,
                          double now, Move *best) {
  const LatticeTables *tables = &tracer->grid->tables;
  const uint8_t *node = tables->subcell[subcell].node;
  const Metric metric = metric_in(tracer, cell, subcell);
  double shares[3], times[3];
  Point offsets[3];
  subcell_shares(tables, subcell, at, shares);
  if (fmin(fmin(shares[0], shares[1]), shares[2]) < -10 * ON_EDGE || !metric_is_open(metric))
    return;
  for (int i = 0; i < tracer->grid->corners; i++) {
    times[i] = cell->times[node[i]];
    offsets[i] = point_difference(cell_map_point(&cell->map, tables->point[node[i]]),
                                  cell_map_point(&cell->map, at));
    consider(cell, metric, at, tables->point[node[i]], times[i], now, best);
  }
  for (int i = 0; i < 3 && tracer->grid->corners == 3; i++) {
    const int j = (i + 1) % 3;
    if (shares[(i + 2) % 3] <= 10 * ON_EDGE || times[i] + times[j] == INFINITY) continue;
    const Ray ray = metric_ray_from_edge(
        metric, (Edge){{offsets[i], offsets[j]}, {times[i], times[j]}, {1, 1}});
    if (ray.time == INFINITY) continue;
    const double first = point_cross(offsets[i], ray.velocity);
    const double share = first / (first - point_cross(offsets[j], ray.velocity));
    consider(cell, metric, at, point_between(tables->point[node[i]], tables->point[node[j]], share),
             times[i] + share * (times[j] - times[i]), now, best);
  }
}

/* Keeps a share of a move, as the last of its path. */
static void cut_short(Move *move, double share) {
  move->to = point_between(move->from, move->to, share);
  move->ends = true;
}

static bool go_to_point(const Tracer *tracer, const Visited *cell, Point at, Move *move) {
  if (!cell->kind.smooth || !time_field_is_point(tracer->field, cell->kind.origin)) return false;
  const Origin *origin = tracer->field->origins + cell->kind.origin;
  const Point apex = cell_map_reference(&cell->map, origin->point);
  if (share_inside(tracer->grid->basis.shape, at, point_difference(apex, at)) < 1) return false;
  *move = move_in(cell, at, apex, origin->time);
  move->to = origin->point;
  move->gradient =
      time_cell_polynomial(tracer->field, &(TimeCell){cell->map, cell->kind, cell->values}, at)
          .gradient;
  move->ends = true;
  return true;
}

/* Returns false at a local minimum of the time. */
static bool choose_move(Tracer *tracer, double now, Move *move) {
  const Visited *crossed = NULL;
  for (int i = 0; i < tracer->touching_count; i++)
    if (go_to_point(tracer, tracer->touching + i, tracer->references[i], move)) return true;
  for (int i = 0; i < tracer->touching_count && !crossed; i++)
    if (follow_ray(tracer, tracer->touching + i, tracer->references[i], now, move))
      crossed = tracer->touching + i;
  if (!crossed) {
    *move = (Move){.time = INFINITY};
    for (int i = 0; i < tracer->touching_count; i++) {
      const double best = move->time + move->travel;
      for (int subcell = 0; subcell < tracer->grid->tables.subcells; subcell++)
        cross_subcell(tracer, tracer->touching + i, subcell, tracer->references[i], now, move);
      if (move->time + move->travel < best) crossed = tracer->touching + i;
    }
  }
  if (!crossed) return false;
  const int origin = crossed->kind.origin;
  if (origin == NO_ORIGIN || !tracer->field->origins[origin].region) return true;
  const double start = tracer->field->origins[origin].time;
  if (move->time < start) {
    cut_short(move, fmax(now - start, 0) / (now - move->time));
    move->time = fmin(start, now);
  }
  return true;
}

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

static double cell_size(const Visited *cell, Shape shape) {
  return fmax(point_length(cell->map.along[0]),
              shape == SHAPE_SEGMENT ? 0 : point_length(cell->map.along[1]));
}

/* At a local minimum of the time, after a move that took the time down by `fall`. Returns whether
 * an origin explains it, and then amends `last`, or makes it a further move. */
static bool end_on_origin(const Tracer *tracer, double fall, Move *last, bool *further) {
  const TimeField *field = tracer->field;
  const double reach = ORIGIN_REACH * cell_size(tracer->touching, tracer->grid->basis.shape);
  const Origin *nearest = NULL;
  bool in_region = false;
  for (const Origin *origin = field->origins; origin < field->origins + field->origin_count;
       origin++) {
    const double distance = point_distance(origin->point, last->to);
    if (origin->region)
      in_region |= fabs(last->time - origin->time) <= ON_EDGE * origin->time;
    else if (distance <= (nearest ? point_distance(nearest->point, last->to) : reach))
      nearest = origin;
  }
  *further = nearest && !in_region && nearest->time < last->time;
  if (*further)
    *last = (Move){.to = nearest->point, .time = nearest->time, .gradient = last->gradient};
  /* The time is flat in a region, so the last move has gone on past its edge. */
  if (in_region && fall < last->travel) cut_short(last, fall / last->travel);
  return in_region || nearest;
}

/* From the goal backwards. Returns whether the path came to an origin. */
static bool trace(Tracer *tracer, int path, Move last) {
  const double most_moves =
      8.0 * tracer->grid->tables.subcells * (double)tracer->grid->domain->global_cells + 100;
  double fall = 0;
  bool further = false, arrived = false;
  for (int64_t moves = 0; (double)moves < most_moves && !last.ends; moves++) {
    Move move;
    find_touching(tracer, last.position);
    if (!choose_move(tracer, last.time, &move)) {
      const Move before = last;
      arrived = end_on_origin(tracer, fall, &last, &further);
      if (further) record(tracer, (PathPoint){path, before.time, before.to, before.gradient});
      break;
    }
    if (isnan(last.gradient.x)) last.gradient = move.gradient;
    if (move.time < last.time || !move.ends)
      record(tracer, (PathPoint){path, last.time, last.to, last.gradient});
    const double size = cell_size(tracer->touching, tracer->grid->basis.shape);
    if (point_distance(move.from, last.to) > size / 2)
      record(tracer, (PathPoint){path, last.time, move.from, move.gradient});
    fall = last.time - move.time;
    last = move;
  }
  record(tracer, (PathPoint){path, last.time, last.to, last.gradient});
  return arrived || last.ends;
}

static void reverse(PathPoint *points, size_t first, size_t end) {
  for (; first + 1 < end; first++, end--) {
    const PathPoint kept = points[first];
    points[first] = points[end - 1];
    points[end - 1] = kept;
  }
}

/* Collective. As a move that ends at the goal. */
static Move locate_goal(const Tracer *tracer, const Probes *goals, int goal) {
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
  return move;
}

static Status prepare(Pool *pool, Tracer *tracer) {
  const size_t nodes = tracer->grid->tables.nodes;
  ALLOCATE(pool, tracer->touching, MOST_TOUCHING);
  ALLOCATE(pool, tracer->times, tracer->grid->domain->owned * nodes);
  for (LocalIndex cell = 0; cell < tracer->grid->domain->owned; cell++)
    time_field_at_nodes(tracer->field, cell, tracer->times + cell * nodes);
  return STATUS_OK;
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
  CellAddress *ghosts;
  *paths = (Paths){0};
  TRY(ghost_addresses(&scratch, grid->domain, &ghosts));
  Tracer tracer = {.field = field, .grid = grid, .ghosts = ghosts, .pool = pool, .paths = paths};
  const Status prepared = prepare(&scratch, &tracer);
  TRY_ALL(grid->domain->comm, prepared);
  TRY(prepared);
  TRY(grid_take_least(grid, tracer.times));
  Tally unreached = {0}, lost = {0};
  for (int goal = 0; goal < goals->count; goal++) {
    const Move start = locate_goal(&tracer, goals, goal);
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
