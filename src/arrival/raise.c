/* A smooth function with |H - 1| <= e is, to a relative e, a viscosity solution, provided that its
 * rays come from where the data are, and that no other front arrives before it. So a polynomial is
 * kept if its residual is small, no ray enters without data, and it is not late against the
 * monotone times. As in a filtered scheme, the tolerances shrink like the root of the cell size. */
#include "arrival/raise.h"

#include <string.h>

static const double RESIDUAL = 2, GREATEST_RESIDUAL = 0.3, GRAZING = 0.5, LATENESS = 0.5, WALL = 1;

Status raiser_create(Pool *pool, TimeField *field, Raiser *raiser) {
  const Grid *grid = field->terrain->grid;
  const int last = grid->tables.face_nodes - 1;
  *raiser =
      (Raiser){.field = field, .extent = point_distance(grid->domain->low, grid->domain->high)};
  TRY(galerkin_create(pool, field, &raiser->galerkin));
  raiser->face_points = galerkin_face_points(raiser->galerkin, raiser->along);
  for (int point = 0; point < raiser->face_points; point++)
    for (int node = 0; node <= last; node++) {
      const double steps = raiser->along[point] * last;
      double lagrange = 1;
      for (int other = 0; other <= last; other++)
        if (other != node) lagrange *= (steps - other) / (node - other);
      raiser->to_face_points[false][point][node] = fmax(0, 1 - fabs(steps - node));
      raiser->to_face_points[true][point][node] = lagrange;
    }
  return STATUS_OK;
}

typedef struct {
  CellProblem problem;
  CellMap map;
  double *monotone;
  bool starts;                     /* a front starts in the cell */
  double shift[MAX_LATTICE_NODES]; /* of the times upwind from the monotone ones; else infinite */
  double earliest;                 /* of those times */
} Work;

/* The two cells run along their face in opposite directions. */
static void read_face(const Raiser *raiser, Work *work, int face) {
  const TimeField *field = raiser->field;
  const Grid *grid = field->terrain->grid;
  const LatticeTables *tables = &grid->tables;
  const size_t slot = (size_t)work->problem.cell * grid->domain->faces + face;
  const TimeCell other = time_field_cell(field, grid->domain->neighbour[slot]);
  const int its_face = grid->domain->neighbour_face[slot], last = tables->face_nodes - 1;
  double values[MAX_LATTICE_ORDER + 1], sum = 0;
  for (int i = 0; i <= last; i++) {
    const int own = tables->on_face[face][i], its = tables->on_face[its_face][last - i];
    sum += values[i] = other.values[its];
    const double time = time_cell_time(field, &other, tables->point[its], values[i]);
    if (!(time < INFINITY && work->monotone[own] < INFINITY)) continue;
    if (time - work->monotone[own] < work->shift[own])
      work->shift[own] = time - work->monotone[own];
    if (work->starts || !(time < work->earliest)) continue;
    work->earliest = time;
    work->problem.origin =
        time_field_is_point(field, other.kind.origin) ? other.kind.origin : NO_ORIGIN;
  }
  if (!(sum < INFINITY)) return;
  work->problem.given |= 1U << face;
  for (int point = 0; point < raiser->face_points; point++) {
    double u = 0;
    for (int i = 0; i <= last; i++)
      u += raiser->to_face_points[other.kind.smooth][point][i] * values[i];
    const Point at = reference_face_point(tables->shape, its_face, 1 - raiser->along[point]);
    work->problem.inflow[face][point] = time_cell_time(field, &other, at, u);
  }
}

/* The least and greatest shift, or 0 if there is none. */
static void bound_shifts(const Work *work, int nodes, double *least, double *greatest) {
  *least = INFINITY, *greatest = -INFINITY;
  for (int i = 0; i < nodes; i++) {
    if (work->shift[i] < *least) *least = work->shift[i];
    if (work->shift[i] < INFINITY && work->shift[i] > *greatest) *greatest = work->shift[i];
  }
  if (*least == INFINITY) *least = *greatest = 0;
}

static bool try_polynomial(const Raiser *raiser, Work *work, Faces faces, CellSolution *solution) {
  const Grid *grid = raiser->field->terrain->grid;
  const int nodes = grid->tables.nodes;
  double least, greatest, first = INFINITY, last = -INFINITY, guess[MAX_LATTICE_NODES];
  bound_shifts(work, nodes, &least, &greatest);
  for (int i = 0; i < nodes; i++) {
    guess[i] = work->monotone[i] + (least + greatest) / 2;
    if (work->monotone[i] < first) first = work->monotone[i];
    if (work->monotone[i] > last) last = work->monotone[i];
  }
  if (last == INFINITY || (first == last && !work->starts)) return false;
  const double size = fmax(point_length(work->map.along[0]),
                           grid->corners == 2 ? 0 : point_length(work->map.along[1]));
  const double slack = sqrt(size / raiser->extent);
  const double tolerance = fmin(RESIDUAL * slack, GREATEST_RESIDUAL);
  /* Near a point the cone is the better guess, and in a region only the factor will do. */
  work->problem.guess = work->starts ? NULL : guess;
  if (!galerkin_solve(raiser->galerkin, &work->problem, tolerance, solution)) {
    work->problem.guess = NULL;
    if (work->starts || work->problem.origin == NO_ORIGIN ||
        !galerkin_solve(raiser->galerkin, &work->problem, tolerance, solution))
      return false;
  }
  for (int face = 0; face < grid->domain->faces && !work->starts; face++)
    if (!(work->problem.given >> face & 1) &&
        solution->entry[face] > (faces.closed >> face & 1 ? WALL * slack : GRAZING))
      return false;
  const double latest = greatest + LATENESS * (last - first) / grid->tables.order;
  for (int i = 0; i < nodes; i++)
    if (!(solution->times[i] - work->monotone[i] <= latest)) return false;
  return true;
}

/* A node takes the shift of those upwind nodes from which straight travel best explains its time:
 * those on its own side of a kink or a barrier. */
static void carry_shifts(const Terrain *terrain, Work *work) {
  const LatticeTables *tables = &terrain->grid->tables;
  double least, greatest, shifts[MAX_LATTICE_NODES];
  Point points[MAX_LATTICE_NODES];
  bound_shifts(work, tables->nodes, &least, &greatest);
  Metric metric = terrain_metric(terrain, work->problem.cell, 0);
  for (int i = 1; i < tables->subcells && !metric_is_open(metric); i++)
    metric = terrain_metric(terrain, work->problem.cell, i);
  for (int i = 0; i < tables->nodes; i++) points[i] = cell_map_point(&work->map, tables->point[i]);
  for (int i = 0; i < tables->nodes; i++) {
    shifts[i] = work->shift[i] < INFINITY ? work->shift[i] : least;
    if (work->shift[i] < INFINITY || least == greatest || work->monotone[i] == INFINITY ||
        !metric_is_open(metric))
      continue;
    double sum = 0, total = 0;
    for (int j = 0; j < tables->nodes; j++) {
      if (work->shift[j] == INFINITY) continue;
      const double travel = metric_travel_time(metric, point_difference(points[i], points[j]));
      const double miss = fabs(work->monotone[j] + travel - work->monotone[i]) + 0.1 * travel;
      sum += work->shift[j] / (miss * miss);
      total += 1 / (miss * miss);
    }
    shifts[i] = sum / total;
  }
  for (int i = 0; i < tables->nodes; i++) work->monotone[i] += shifts[i];
}

void raise_cell(const Raiser *raiser, LocalIndex cell, Faces faces) {
  TimeField *field = raiser->field;
  const Grid *grid = field->terrain->grid;
  const int nodes = grid->tables.nodes;
  Work work = {.problem = {.cell = cell, .origin = field->kinds[cell].origin},
               .map = cell_map(grid->domain, cell),
               .monotone = field->values + (size_t)cell * nodes,
               .starts = field->kinds[cell].origin != NO_ORIGIN,
               .earliest = INFINITY};
  for (int i = 0; i < nodes; i++) work.shift[i] = INFINITY;
  for (int face = 0; face < grid->domain->faces; face++)
    if (faces.upwind >> face & 1) read_face(raiser, &work, face);
  CellSolution solution;
  const bool smooth = (work.starts || work.problem.given) &&
                      terrain_is_clear(field->terrain, cell) &&
                      try_polynomial(raiser, &work, faces, &solution);
  field->kinds[cell] = (CellKind){work.problem.origin, smooth};
  if (smooth)
    memcpy(work.monotone, solution.values, nodes * sizeof(double));
  else
    carry_shifts(field->terrain, &work);
}
