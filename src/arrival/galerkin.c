#include "arrival/galerkin.h"

#include "arrival/newton_step.h"

#include <string.h>

enum { MOST_ITERATIONS = 12 };

/* The error that an iteration leaves is about the square of its change in the rays' direction. It
 * may be this share of the residual, or else is round-off. */
static const double SHARE_OF_RESIDUAL = 1e-2, ROUND_OFF = 1e-14;

struct Galerkin {
  Iterate iterate;
  const TimeField *field;
  SampleTables tables;
  Point normals[MAX_FACES]; /* of the reference cell: outward, of length |face| / |cell| */
  double start[LANES];
};

static void add_sample(Galerkin *self, Point point, double weight, int face) {
  SampleTables *tables = &self->tables;
  const int sample = tables->count++;
  double values[MAX_MODES];
  Point slopes[MAX_MODES];
  basis_evaluate(&self->field->basis, point, values, slopes);
  tables->points[sample] = point;
  tables->weights[sample] = weight;
  tables->face[sample] = (uint8_t)face;
  for (int i = 0; i < tables->inner && i <= sample; i++)
    if (squared_distance(tables->points[i], point) <
        squared_distance(tables->points[tables->medium[sample]], point))
      tables->medium[sample] = (uint8_t)i;
  for (int mode = 0; mode < tables->modes; mode++)
    memcpy(tables->basis[sample][mode], (double[]){values[mode], slopes[mode].x, slopes[mode].y},
           PARTS * sizeof(double));
}

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created) {
  Element element;
  Galerkin *self;
  TRY(element_create(pool, field->basis, &element));
  ALLOCATE(pool, self, 1);
  self->field = field;
  self->iterate.tables = &self->tables;
  self->iterate.medium = field->mosaic->medium;
  self->tables.modes = field->basis.modes;
  self->tables.inner = element.cell_rule.count;
  for (int i = 0; i < element.cell_rule.count; i++)
    add_sample(self, element.cell_rule.points[i], element.cell_rule.weights[i], 0);
  for (int face = 0; face < field->domain->faces; face++) {
    self->normals[face] = element.tables.normal[face];
    for (int i = 0; i < element.face_rule.count; i++)
      add_sample(self,
                 reference_face_point(field->basis.shape, face, element.face_rule.points[i].x),
                 element.face_rule.weights[i], face);
  }
  self->tables.weighted = self->tables.count;
  for (int i = 0; i < field->tables.nodes; i++) add_sample(self, field->tables.point[i], 0, 0);
  *created = self;
  return STATUS_OK;
}

const Point *galerkin_face_points(const Galerkin *galerkin) {
  return galerkin->tables.points + galerkin->tables.inner;
}

static void set_factor(Galerkin *self, int lane, int sample, const double parts[PARTS]) {
  for (int part = 0; part < PARTS; part++)
    self->iterate.samples[sample].factor[part][lane] = parts[part];
}

static void factor_by_region(Galerkin *self, int lane, const CellProblem *problem) {
  double levels[MAX_LATTICE_NODES], modes[MAX_MODES];
  time_field_sample_region(self->field, problem->kind.origin, problem->cell, levels);
  lattice_fit(&self->field->tables, levels, modes);
  for (int i = 0; i < self->tables.count; i++) {
    double parts[PARTS] = {0};
    for (int mode = 0; mode < self->tables.modes; mode++)
      for (int part = 0; part < PARTS; part++)
        parts[part] += modes[mode] * self->tables.basis[i][mode][part];
    if (i >= self->tables.weighted) parts[VALUE] = levels[i - self->tables.weighted];
    set_factor(self, lane, i, parts);
  }
}

static void factor_by_general_cone(Galerkin *self, int lane, const CellProblem *problem) {
  const CellMap *map = &problem->map;
  const Point offset = point_difference(map->origin, problem->kind.apex);
  for (int i = 0; i < self->tables.count; i++) {
    const Point step = point_sum(offset, cell_map_offset(map, self->tables.points[i]));
    TimeAndSlope cone = time_field_cone(self->field, problem->kind.origin, step);
    if (cone.time == 0) /* at the apex, the slope of any ray will do */
      cone.gradient = time_field_cone(self->field, problem->kind.origin, map->along[0]).gradient;
    set_factor(self, lane, i,
               (double[]){cone.time, point_dot(cone.gradient, map->along[0]),
                          point_dot(cone.gradient, map->along[1])});
  }
}

static void set_pair(Lanes pair[2], int lane, Point point) {
  pair[0][lane] = point.x;
  pair[1][lane] = point.y;
}

static void enter_factors(Galerkin *self, int count, const CellProblem *problems) {
  const TimeField *field = self->field;
  Cones cones;
  EACH_LANE(lane) {
    const CellProblem *own = problems + (lane < count ? lane : 0);
    const int origin = own->kind.origin;
    const bool cone = time_field_is_point(field, origin);
    const Metric metric = cone ? field->at_origins[origin] : (Metric){.xx = 1, .yy = 1};
    self->start[lane] = origin == NO_ORIGIN ? own->guess[0] : field->origins[origin].time;
    set_pair(cones.offset, lane,
             cone ? point_difference(own->map.origin, own->kind.apex) : (Point){0, 0});
    for (int axis = 0; axis < 2; axis++) set_pair(cones.along[axis], lane, own->map.along[axis]);
    set_pair(cones.drift, lane, metric.drift);
    cones.xx[lane] = metric.xx;
    cones.xy[lane] = metric.xy;
    cones.yy[lane] = metric.yy;
    cones.flat[lane] = !cone;
  }
  iterate_factor(&self->iterate, &cones);
  for (int lane = 0; lane < count; lane++) {
    const int origin = problems[lane].kind.origin;
    if (origin != NO_ORIGIN && field->origins[origin].region)
      factor_by_region(self, lane, problems + lane);
    else if (origin != NO_ORIGIN && self->iterate.medium->form == FORM_GENERAL)
      factor_by_general_cone(self, lane, problems + lane);
  }
}

/* A quadrature point in a barrier makes the iteration fail. */
static void enter_medium(Galerkin *self, int lane, const CellProblem *problem) {
  const Mosaic *mosaic = self->field->mosaic;
  const int inner = self->tables.inner, width = mosaic->medium->width;
  const LocalIndex fragment = mosaic->first_fragment[problem->cell];
  const Ground ground = mosaic_ground(mosaic, fragment);
  const bool uniform = !ground.varies && mosaic->first_fragment[problem->cell + 1] == fragment + 1;
  double sampled[MAX_POINTS * MAX_COEFFICIENTS];
  Point points[MAX_POINTS];
  Label regions[MAX_POINTS];
  for (int i = 0; i < inner && !uniform; i++) {
    points[i] = cell_map_point(&problem->map, self->tables.points[i]);
    regions[i] = mosaic->domain->region[problem->cell];
  }
  if (!uniform) medium_sample(mosaic->medium, (Places){inner, points, regions, 0}, sampled);
  for (int i = 0; i < inner; i++)
    for (int j = 0; j < width; j++)
      self->iterate.coefficients[i][j][lane] = uniform ? ground.numbers[j] : sampled[i * width + j];
}

static void enter_faces(Galerkin *self, int lane, const CellProblem *problem) {
  Iterate *iterate = &self->iterate;
  const Point *gradient = problem->map.gradient;
  for (int axis = 0; axis < 2; axis++) set_pair(iterate->gradient[axis], lane, gradient[axis]);
  for (int face = 0; face < self->field->domain->faces; face++)
    set_pair(iterate->outward[face], lane,
             point_sum(point_scaled(gradient[0], self->normals[face].x),
                       point_scaled(gradient[1], self->normals[face].y)));
  for (int face = 0; face < self->field->domain->faces; face++)
    iterate->given[face][lane] = problem->given >> face & 1;
  for (int i = self->tables.inner; i < self->tables.weighted; i++)
    iterate->samples[i].inflow[lane] = problem->inflow[i - self->tables.inner] - self->start[lane];
}

/* Where the factor is small, the times say little about u. Then the factor itself is the guess. */
static void enter_guess(Galerkin *self, int lane, const CellProblem *problem) {
  const LatticeTables *lattice = &self->field->tables;
  const SampleState *nodes = self->iterate.samples + self->tables.weighted;
  double values[MAX_LATTICE_NODES], modes[MAX_MODES], least = INFINITY, greatest = 0;
  for (int i = 0; i < lattice->nodes; i++) {
    const double factor = nodes[i].factor[VALUE][lane];
    least = factor < least ? factor : least;
    greatest = factor > greatest ? factor : greatest;
    values[i] = (problem->guess[i] - self->start[lane]) / factor;
  }
  for (int i = 0; i < lattice->nodes && !(least > 1e-3 * greatest); i++) values[i] = 1;
  lattice_fit(lattice, values, modes);
  for (int i = 0; i < lattice->modes; i++) self->iterate.u[i][lane] = modes[i];
}

static void report(const Galerkin *self, int lane, CellProblem *problem) {
  const LatticeTables *lattice = &self->field->tables;
  const Iterate *iterate = &self->iterate;
  double modes[MAX_MODES];
  for (int i = 0; i < lattice->modes; i++) modes[i] = iterate->u[i][lane];
  matrix_apply(&lattice->to_nodes, modes, problem->u);
  for (int i = 0; i < lattice->nodes; i++)
    problem->times[i] =
        self->start[lane] +
        iterate->samples[self->tables.weighted + i].factor[VALUE][lane] * problem->u[i];
  problem->pace = INFINITY;
  const SampleState *sample = iterate->samples;
  for (; sample < iterate->samples + self->tables.inner; sample++)
    if (sample->pace[lane] < problem->pace) problem->pace = sample->pace[lane];
  for (int face = 0, point = 0; face < self->field->domain->faces; face++) {
    const Point outward = {iterate->outward[face][0][lane], iterate->outward[face][1][lane]};
    double entry = 0;
    for (int i = 0; i < lattice->face_nodes; i++, sample++) {
      const double inflow =
          -point_dot((Point){sample->direction[0][lane], sample->direction[1][lane]}, outward);
      entry = inflow > entry ? inflow : entry;
      problem->traces[point++] = self->start[lane] + sample->time[lane];
    }
    problem->entry[face] =
        entry > 0 && problem->given >> face & 1 ? entry / point_length(outward) : 0;
  }
}

/* Returns whether the iteration is over in this lane. */
static bool judge(const Iterate *iterate, int lane, double tolerance, CellProblem *problem) {
  const double before = problem->residual;
  problem->residual = 0;
  for (int i = 0; i < iterate->tables->inner; i++) {
    const double size = fabs(iterate->samples[i].residual[lane]);
    if (isnan(size) || iterate->coefficients[i][0][lane] == 0) return true;
    if (size > problem->residual) problem->residual = size;
  }
  /* In a flat cell along a region's edge, the equations may only nearly have a root. */
  const bool stalls = problem->residual < tolerance && problem->residual > before / 2 &&
                      iterate->turn[lane] > problem->residual;
  problem->solved =
      stalls || iterate->turn[lane] <= SHARE_OF_RESIDUAL * problem->residual + ROUND_OFF;
  return problem->solved;
}

void galerkin_solve(Galerkin *galerkin, int count, CellProblem *problems) {
  Iterate *iterate = &galerkin->iterate;
  if (count == 0) return;
  enter_factors(galerkin, count, problems);
  for (int lane = 0; lane < count; lane++) {
    problems[lane].solved = false;
    problems[lane].residual = INFINITY;
    enter_medium(galerkin, lane, problems + lane);
    enter_faces(galerkin, lane, problems + lane);
    enter_guess(galerkin, lane, problems + lane);
  }
  iterate_trace(iterate);
  unsigned active = (1U << count) - 1;
  for (int iteration = 0; active && iteration < MOST_ITERATIONS; iteration++) {
    iterate_step(iterate, active);
    iterate_trace(iterate);
    for (int lane = 0; lane < count; lane++)
      if (active >> lane & 1 &&
          judge(iterate, lane, galerkin->field->mosaic->tolerance, problems + lane))
        active ^= 1U << lane;
  }
  for (int lane = 0; lane < count; lane++)
    if (problems[lane].solved) report(galerkin, lane, problems + lane);
}
