/* A smooth function with |H - 1| <= e is, to a relative e, a viscosity solution, provided that its
 * rays come from where the data are, and that no other front arrives before it. So a polynomial is
 * kept if its residual is small, no ray enters without data, and it is not late against the
 * monotone times. As in a filtered scheme, the tolerances shrink like the root of the cell size. */
#include "arrival/raise.h"

#include "arrival/shifts.h"
#include "arrival/speed_limit.h"

#include <string.h>

/* The largest |H - 1| of a polynomial: a multiple of the slack, and a bound for coarse meshes. On
 * patchy maps, errors are about 5 % larger with a multiple of 3, and larger still with 1.5. */
static const double RESIDUAL = 6, GREATEST_RESIDUAL = 0.4;

/* A residual above this share of the largest is worth a second guess. */
static const double DOUBTFUL = 0.01;

/* The largest sine of the angle at which rays may enter from a cell that is not upwind. */
static const double GRAZING = 0.5;

/* How much later than the shifted monotone times a polynomial may be, in steps of the lattice. */
static const double LATENESS = 0.5;

/* The cone of a point is kept within so many cells of it, and beyond them while the time over the
 * cone varies by at most this share of what the cone does. */
static const double CONE_REACH = 4, CONE_SHARE = 0.75;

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
  unsigned known, closed; /* a bit for each face: it has times from its other side; as in Faces */
  bool tainted;
  double *monotone;
  bool starts;                     /* a front starts in the cell */
  double shift[MAX_LATTICE_NODES]; /* of the times upwind from the monotone ones; else infinite */
  double earliest;                 /* of those times */
  Range shifts, times;             /* of the last two arrays */
  double slack, guess[MAX_LATTICE_NODES];
} Work;

/* The two cells run along their face in opposite directions. */
static void read_face(const Raiser *raiser, Work *work, int face) {
  const TimeField *field = raiser->field;
  const Grid *grid = field->terrain->grid;
  const LatticeTables *tables = &grid->tables;
  const size_t slot = (size_t)work->problem.cell * grid->domain->faces + face;
  const LocalIndex across = grid->domain->neighbour[slot];
  const CellKind kind = field->kinds[across];
  const bool from_point = time_field_is_point(field, kind.origin),
             factored = from_point && kind.smooth;
  TimeCell other;
  work->tainted |= kind.tainted;
  if (factored) other = time_field_cell(field, across);
  const int its_face = grid->domain->neighbour_face[slot], last = tables->face_nodes - 1;
  double values[MAX_LATTICE_ORDER + 1], sum = 0;
  for (int i = 0; i <= last; i++) {
    const int own = tables->on_face[face][i], its = tables->on_face[its_face][last - i];
    sum += values[i] = field->values[(size_t)across * tables->nodes + its];
    const double time =
        factored ? time_cell_time(field, &other, tables->point[its], values[i]) : values[i];
    if (!(time < INFINITY && work->monotone[own] < INFINITY)) continue;
    if (time - work->monotone[own] < work->shift[own])
      work->shift[own] = time - work->monotone[own];
    if (work->starts || !(time < work->earliest)) continue;
    work->earliest = time;
    work->problem.origin = from_point ? kind.origin : NO_ORIGIN;
  }
  if (!(sum < INFINITY)) return;
  work->problem.given |= 1U << face;
  for (int point = 0; point < raiser->face_points; point++) {
    double u = 0;
    for (int i = 0; i <= last; i++) u += raiser->to_face_points[kind.smooth][point][i] * values[i];
    if (factored)
      u = time_cell_time(field, &other,
                         reference_face_point(tables->shape, its_face, 1 - raiser->along[point]),
                         u);
    work->problem.inflow[face][point] = u;
  }
}

/* For a face whose other side is not known. Rays that enter by it find the monotone times, shifted
 * as at its known nodes. */
static void estimate_face(const Raiser *raiser, Work *work, int face) {
  const LatticeTables *tables = &raiser->field->terrain->grid->tables;
  const uint8_t *node = tables->on_face[face];
  const int last = tables->face_nodes - 1;
  double ends[2] = {work->shift[node[0]], work->shift[node[last]]}, times[MAX_LATTICE_ORDER + 1];
  if (ends[0] == INFINITY) ends[0] = ends[1];
  if (ends[0] == INFINITY) ends[0] = (work->shifts.least + work->shifts.greatest) / 2;
  if (ends[1] == INFINITY) ends[1] = ends[0];
  for (int i = 0; i <= last; i++) times[i] = work->monotone[node[i]];
  for (int point = 0; point < raiser->face_points; point++) {
    double time = ends[0] + raiser->along[point] * (ends[1] - ends[0]);
    for (int i = 0; i <= last; i++) time += raiser->to_face_points[true][point][i] * times[i];
    work->problem.inflow[face][point] = time;
  }
  work->problem.given |= 1U << face;
}

/* Returns whether a polynomial is worth trying. */
static bool pose(const Raiser *raiser, LocalIndex cell, Faces faces, Work *work) {
  TimeField *field = raiser->field;
  const Grid *grid = field->terrain->grid;
  const int nodes = grid->tables.nodes;
  CellProblem *problem = &work->problem;
  problem->cell = cell;
  problem->map = cell_map(grid->domain, cell);
  problem->origin = field->kinds[cell].origin;
  problem->given = 0;
  problem->solved = false;
  work->monotone = field->values + (size_t)cell * nodes;
  work->starts = problem->origin != NO_ORIGIN;
  work->earliest = INFINITY;
  work->tainted = false;
  for (int i = 0; i < nodes; i++) work->shift[i] = INFINITY;
  for (int face = 0; face < grid->domain->faces; face++)
    if (faces.upwind >> face & 1) read_face(raiser, work, face);
  work->shifts = finite_range(nodes, work->shift);
  work->times = finite_range(nodes, work->monotone);
  for (int i = 0; i < nodes; i++)
    work->guess[i] = work->monotone[i] + (work->shifts.least + work->shifts.greatest) / 2;
  const double size = grid->corners == 2 ? problem->map.measure : sqrt(2 * problem->map.measure);
  work->slack = sqrt(size / raiser->extent);
  problem->tolerance =
      RESIDUAL * work->slack < GREATEST_RESIDUAL ? RESIDUAL * work->slack : GREATEST_RESIDUAL;
  /* At a point the cone is the better guess, and in a region only the factor will do. */
  problem->guess = work->starts ? NULL : work->guess;
  work->known = problem->given;
  work->closed = faces.closed;
  if (!terrain_is_clear(field->terrain, cell)) return false;
  if (work->starts) return true;
  for (int face = 0; face < grid->domain->faces; face++)
    if (!(work->known >> face & 1) && (work->tainted || faces.closed >> face & 1))
      estimate_face(raiser, work, face);
  return work->known && work->times.least < work->times.greatest;
}

static bool is_near_point(const TimeField *field, const CellProblem *problem) {
  if (!time_field_is_point(field, problem->origin)) return false;
  const Point *along = problem->map.along,
              offset = point_difference(problem->map.origin, field->origins[problem->origin].point);
  const double size = point_dot(along[0], along[0]) +
                      (field->terrain->grid->corners - 2) * point_dot(along[1], along[1]);
  return point_dot(offset, offset) <= CONE_REACH * CONE_REACH * size;
}

/* Near a point the monotone rays may be far off in a strong anisotropy, and with them the order of
 * the cells. If all is smooth upwind, the cone then knows better where rays come from. */
static bool is_credible(const Raiser *raiser, const Work *work) {
  const Grid *grid = raiser->field->terrain->grid;
  const CellProblem *problem = &work->problem;
  if (!problem->solved) return false;
  const bool trusted = !work->tainted && is_near_point(raiser->field, problem);
  const unsigned may_enter = work->known | (trusted ? ~work->closed : 0);
  for (int face = 0; face < grid->domain->faces && !work->starts; face++)
    if (!(may_enter >> face & 1) && problem->entry[face] > GRAZING) return false;
  const double step = (work->times.greatest - work->times.least) / grid->tables.order;
  for (int i = 0; i < grid->tables.nodes; i++) {
    const double shift = problem->times[i] - work->monotone[i];
    if (!(shift <= work->shifts.greatest + LATENESS * step)) return false;
  }
  return true;
}

/* Behind a barrier or a slow patch, the time over the cone varies more than the time does. */
static bool cone_helps(const TimeField *field, const CellProblem *problem, const double *times) {
  const Grid *grid = field->terrain->grid;
  const int corners = grid->domain->faces;
  if (is_near_point(field, problem)) return true;
  double cones[MAX_FACES], ratios[MAX_FACES];
  for (int i = 0; i < corners; i++) {
    cones[i] = time_field_cone(field, problem->origin,
                               cell_map_point(&problem->map, grid->tables.point[i]))
                   .time;
    ratios[i] = (times[i] - field->origins[problem->origin].time) / cones[i];
  }
  const Range cone = finite_range(corners, cones), ratio = finite_range(corners, ratios);
  const double rise = cone.greatest - cone.least;
  return (ratio.greatest - ratio.least) * cone.least <= CONE_SHARE * rise * ratio.least;
}

static void conclude(const Raiser *raiser, Work *work) {
  TimeField *field = raiser->field;
  CellProblem *problem = &work->problem;
  CellKind kind = {problem->origin, is_credible(raiser, work), work->tainted};
  const bool unresolved = kind.smooth && field->terrain->grounds[problem->cell] != GROUND_EVEN &&
                          problem->residual > work->slack * work->slack;
  kind.tainted |= !kind.smooth || unresolved;
  if (unresolved && !work->starts) {
    double inflow[MAX_LATTICE_NODES];
    for (int i = 0; i < field->terrain->grid->tables.nodes; i++)
      inflow[i] = work->monotone[i] + work->shift[i];
    speed_limit_apply(field, inflow, problem);
  }
  if (!kind.smooth) shifts_carry(field->terrain, problem->cell, work->shift, work->monotone);
  if (time_field_is_point(field, kind.origin) &&
      !cone_helps(field, problem, kind.smooth ? problem->times : work->monotone))
    kind.origin = NO_ORIGIN;
  if (kind.smooth)
    memcpy(work->monotone, time_field_is_point(field, kind.origin) ? problem->u : problem->times,
           field->terrain->grid->tables.nodes * sizeof(double));
  field->kinds[problem->cell] = kind;
}

/* Round a point, in a strong anisotropy, the monotone times are a poor guess, from which the
 * iteration may fail or find a false root. The cone is tried too, and the better result kept. */
static void try_cones(const Raiser *raiser, int posed, CellProblem *const *problems) {
  const bool isotropic = raiser->field->terrain->medium->form == FORM_ISOTROPIC;
  CellProblem copies[CELLS_AT_ONCE], *firsts[CELLS_AT_ONCE], *seconds[CELLS_AT_ONCE] = {0};
  int count = 0;
  for (int i = 0; i < posed; i++) {
    CellProblem *first = problems[i];
    if (!first->guess || first->origin == NO_ORIGIN) continue;
    if (first->solved && (isotropic || first->residual < DOUBTFUL * first->tolerance)) continue;
    copies[count] = *first;
    copies[count].guess = NULL;
    firsts[count] = first;
    seconds[count] = copies + count;
    count++;
  }
  galerkin_solve(raiser->galerkin, count, seconds);
  for (int i = 0; i < count; i++)
    if (copies[i].solved && (!firsts[i]->solved || copies[i].residual < firsts[i]->residual))
      *firsts[i] = copies[i];
}

void raise_cells(const Raiser *raiser, int count, const LocalIndex *cells, const Faces *faces) {
  Work work[CELLS_AT_ONCE];
  CellProblem *problems[CELLS_AT_ONCE] = {0};
  int posed = 0;
  for (int i = 0; i < count; i++)
    if (pose(raiser, cells[i], faces[i], work + i)) problems[posed++] = &work[i].problem;
  galerkin_solve(raiser->galerkin, posed, problems);
  try_cones(raiser, posed, problems);
  for (int i = 0; i < count; i++) conclude(raiser, work + i);
}
