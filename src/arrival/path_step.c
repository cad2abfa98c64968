#include "arrival/path_step.h"

#include "parallel/agree.h"

#include <stddef.h>
#include <string.h>

enum { MOST_TOUCHING = 16 }; /* cells that are looked at round a vertex */

static const double ON_EDGE = 1e-9;          /* in the reference cell */
static const double GREATEST_RESIDUAL = 0.3; /* of H = 1, for a polynomial to be followed */

/* A cell that holds the present point. */
typedef struct {
  Position position;
  CellAddress across[MAX_FACES]; /* `cell` is NO_NEIGHBOUR at a wall */
  uint8_t face_across[MAX_FACES];
  CellMap map;
  CellKind kind;
  Weights edges[MAX_SUBCELLS];
  Weights spokes[MAX_SUBCELLS]; /* to each corner from the point; infinite if it lies elsewhere */
  double values[MAX_LATTICE_NODES], times[MAX_LATTICE_NODES]; /* the second are continuous */
  double coefficients[MAX_SUBCELLS * MAX_COEFFICIENTS];
} Visited;

struct PathStepper {
  const TimeField *field;
  const Grid *grid;
  CellAddress *ghosts;
  double *times; /* [cell][node] */
  MoveRequest request;
  int touching_count;
  Visited touching[MOST_TOUCHING];
};

static Status allocate(Pool *pool, const TimeField *field, PathStepper **created) {
  const Grid *grid = field->terrain->grid;
  const size_t nodes = grid->tables.nodes;
  ALLOCATE(pool, *created, 1);
  PathStepper *self = *created;
  self->field = field;
  self->grid = grid;
  ALLOCATE(pool, self->times, grid->domain->owned * nodes);
  for (LocalIndex cell = 0; cell < grid->domain->owned; cell++)
    time_field_extended(field, cell, self->times + cell * nodes);
  return STATUS_OK;
}

Status path_stepper_create(Pool *pool, const TimeField *field, PathStepper **created) {
  Grid *grid = field->terrain->grid;
  const Status allocated = allocate(pool, field, created);
  TRY_ALL(grid->domain->comm, allocated);
  TRY(allocated);
  TRY(ghost_addresses(pool, grid->domain, &(*created)->ghosts));
  return grid_take_least(grid, (*created)->times);
}

static void weigh_ways(const Terrain *terrain, Visited *cell) {
  const LatticeTables *tables = &terrain->grid->tables;
  const LocalIndex index = cell->position.cell.cell;
  memcpy(cell->edges, terrain_weights(terrain, index, 0), tables->subcells * sizeof(Weights));
  for (int subcell = 0; subcell < tables->subcells; subcell++) {
    double shares[3], weights[3] = {INFINITY, INFINITY, INFINITY};
    subcell_shares(tables, subcell, cell->position.reference, shares);
    if (fmin(fmin(shares[0], shares[1]), shares[2]) >= -10 * ON_EDGE)
      terrain_weigh_spokes(terrain, index, subcell, cell->position.reference, weights);
    for (int i = 0; i < 3; i++) cell->spokes[subcell].edge[i] = (float)weights[i];
  }
}

static void visit(const PathStepper *self, Position position, Visited *cell) {
  const Terrain *terrain = self->field->terrain;
  const Domain *domain = self->grid->domain;
  const CellAddress address = position.cell;
  const size_t nodes = self->grid->tables.nodes;
  const size_t bytes = sizeof(double) * self->grid->tables.subcells * terrain->medium->width;
  if (address.rank == comm_rank(domain->comm)) {
    const TimeCell own = time_field_cell(self->field, address.cell);
    terrain_update(terrain, address.cell, self->request.time);
    cell->position = position;
    cell->map = own.map;
    cell->kind = own.kind;
    weigh_ways(terrain, cell);
    for (int face = 0; face < domain->faces; face++) {
      const LocalIndex slot = address.cell * domain->faces + face, other = domain->neighbour[slot];
      cell->across[face] = other < domain->owned ? (CellAddress){address.rank, other}
                                                 : self->ghosts[other - domain->owned];
      cell->face_across[face] = domain->neighbour_face[slot];
    }
    memcpy(cell->values, own.values, nodes * sizeof(double));
    memcpy(cell->times, self->times + address.cell * nodes, nodes * sizeof(double));
    memcpy(cell->coefficients, terrain_metric(terrain, address.cell, 0).coefficients, bytes);
  }
  MPI_Bcast(cell, (int)(offsetof(Visited, coefficients) + bytes), MPI_BYTE, address.rank,
            domain->comm);
}

static Metric metric_in(const PathStepper *self, const Visited *cell, int subcell) {
  const Medium *medium = self->field->terrain->medium;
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

static void add_touching(PathStepper *self, Position position) {
  for (int i = 0; i < self->touching_count; i++)
    if (!memcmp(&self->touching[i].position.cell, &position.cell, sizeof position.cell) &&
        point_distance(self->touching[i].position.reference, position.reference) < 0.5)
      return;
  if (position.cell.cell == NO_NEIGHBOUR || self->touching_count == MOST_TOUCHING) return;
  visit(self, position, self->touching + self->touching_count++);
}

static void find_touching(PathStepper *self, Position position) {
  const Shape shape = self->grid->basis.shape;
  self->touching_count = 0;
  add_touching(self, position);
  for (int i = 0; i < self->touching_count; i++)
    for (int face = 0; face < shape_faces(shape); face++) {
      const Visited *cell = self->touching + i;
      const Point at = self->touching[i].position.reference;
      if (depth_behind(shape, face, at) > ON_EDGE || cell->across[face].cell == NO_NEIGHBOUR)
        continue;
      add_touching(self, (Position){cell->across[face],
                                    seen_across(shape, face, cell->face_across[face], at)});
    }
}

/* The time and its gradient at a point of a smooth cell, and the reference step that goes back
 * along the ray there for half a step of the lattice. Returns false if they do not solve H = 1. */
static bool look_back(const PathStepper *self, const Visited *cell, Point at, TimeAndSlope *here,
                      Point *step) {
  const LatticeTables *tables = &self->grid->tables;
  *here = time_cell_polynomial(self->field, &(TimeCell){cell->map, cell->kind, cell->values}, at);
  const Point velocity =
      metric_velocity(metric_in(self, cell, subcell_holding(tables, at)), here->gradient);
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
  return (Move){.position = {cell->position.cell, to},
                .from = cell_map_point(&cell->map, from),
                .to = cell_map_point(&cell->map, to),
                .time = time,
                .cell_size = point_length(cell->map.along[0])};
}

static bool follow_ray(const PathStepper *self, const Visited *cell, Move *move) {
  const Point at = cell->position.reference;
  const double now = self->request.ceiling;
  const Shape shape = self->grid->basis.shape;
  TimeAndSlope here, there;
  Point step;
  if (!cell->kind.smooth || !look_back(self, cell, at, &here, &step)) return false;
  const Point middle = point_sum(at, point_scaled(step, share_inside(shape, at, step) / 2));
  if (!look_back(self, cell, middle, &there, &step)) return false;
  const double share = share_inside(shape, at, step);
  const Point end = point_sum(at, point_scaled(step, share));
  look_back(self, cell, end, &there, &step);
  /* The time may jump a little between cells, so only its fall within this one is trusted. */
  if (!(share > 10 * ON_EDGE && there.time < here.time)) return false;
  *move = move_in(cell, at, end, there.time < now ? there.time : now - (here.time - there.time));
  move->gradient = there.gradient;
  return true;
}

/* Of a straight move to `foot`, on which the slowness is `weight` times that of the metric. */
static void consider(const PathStepper *self, Move move, Metric metric, double weight, Move *best) {
  const Point step = point_difference(move.from, move.to);
  if (!(move.time < self->request.ceiling) || point_length(step) <= 10 * ON_EDGE * move.cell_size)
    return;
  move.gradient = point_scaled(metric_slowness(metric, step), weight);
  move.travel = point_dot(move.gradient, step);
  if (move.time + move.travel < best->time + best->travel) *best = move;
}

static void cross_subcell(const PathStepper *self, const Visited *cell, int subcell, Move *best) {
  const LatticeTables *tables = &self->grid->tables;
  const uint8_t *node = tables->subcell[subcell].node;
  const float *spokes = cell->spokes[subcell].edge, *edges = cell->edges[subcell].edge;
  const Point at = cell->position.reference;
  const Metric metric = metric_in(self, cell, subcell);
  double shares[3], times[3];
  Point offsets[3];
  subcell_shares(tables, subcell, at, shares);
  for (int i = 0; i < self->grid->corners; i++) {
    times[i] = spokes[i] < INFINITY ? cell->times[node[i]] : INFINITY;
    offsets[i] = combine(cell->map.along, point_difference(tables->point[node[i]], at));
    consider(self, move_in(cell, at, tables->point[node[i]], times[i]), metric, spokes[i], best);
  }
  for (int i = 0; i < 3 && self->grid->corners == 3; i++) {
    const int j = (i + 1) % 3;
    if (shares[(i + 2) % 3] <= 10 * ON_EDGE || times[i] + times[j] + edges[i] == INFINITY) continue;
    const Ray ray = metric_ray_from_edge(
        metric, (Edge){{offsets[i], offsets[j]}, {times[i], times[j]}, {spokes[i], spokes[j]}});
    if (ray.time == INFINITY) continue;
    const double first = point_cross(offsets[i], ray.velocity);
    const double share = first / (first - point_cross(offsets[j], ray.velocity));
    const Point foot = point_between(tables->point[node[i]], tables->point[node[j]], share);
    consider(self, move_in(cell, at, foot, times[i] + share * (times[j] - times[i])), metric,
             spokes[i] + share * (spokes[j] - spokes[i]), best);
  }
}

void move_cut_short(Move *move, double share) {
  move->to = point_between(move->from, move->to, share);
  move->ends = true;
}

static bool go_to_point(const PathStepper *self, const Visited *cell, Move *move) {
  const Point at = cell->position.reference;
  if (!cell->kind.smooth || !time_field_is_point(self->field, cell->kind.origin)) return false;
  const Origin *origin = self->field->origins + cell->kind.origin;
  const Point apex = cell_map_reference(&cell->map, origin->point);
  if (share_inside(self->grid->basis.shape, at, point_difference(apex, at)) < 1) return false;
  *move = move_in(cell, at, apex, origin->time);
  move->to = origin->point;
  move->gradient =
      time_cell_polynomial(self->field, &(TimeCell){cell->map, cell->kind, cell->values}, at)
          .gradient;
  move->ends = true;
  return true;
}

/* Returns the cell that the move crosses, or NULL. */
static const Visited *choose_move(const PathStepper *self, Move *move) {
  const Visited *crossed = NULL, *end = self->touching + self->touching_count;
  for (const Visited *cell = self->touching; cell < end; cell++)
    if (go_to_point(self, cell, move)) return cell;
  for (const Visited *cell = self->touching; cell < end && !self->request.straight; cell++)
    if (follow_ray(self, cell, move)) return cell;
  *move = (Move){.time = INFINITY, .cell_size = point_length(self->touching->map.along[0])};
  for (const Visited *cell = self->touching; cell < end; cell++) {
    const double best = move->time + move->travel;
    for (int subcell = 0; subcell < self->grid->tables.subcells; subcell++)
      cross_subcell(self, cell, subcell, move);
    if (move->time + move->travel < best) crossed = cell;
  }
  return crossed;
}

bool path_step(PathStepper *stepper, MoveRequest request, Move *move) {
  stepper->request = request;
  find_touching(stepper, request.position);
  const Visited *crossed = choose_move(stepper, move);
  if (!crossed) return false;
  const int origin = crossed->kind.origin;
  if (origin == NO_ORIGIN || !stepper->field->origins[origin].region) return true;
  const double start = stepper->field->origins[origin].time;
  if (move->time < start) {
    move_cut_short(move, fmax(request.time - start, 0) / (request.time - move->time));
    move->time = fmin(start, request.time);
  }
  return true;
}
