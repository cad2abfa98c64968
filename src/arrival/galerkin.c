#include "arrival/galerkin.h"

#include "arrival/newton_step.h"
#include "arrival/seeds.h"
#include "arrival/slowness.h"
#include "element/element.h"

#include <string.h>

enum { MOST_ITERATIONS = 12, FIRST_VERDICT = 2 };

/* The error that an iteration leaves is about the square of its change in the rays' direction. It
 * may be this share of the residual, or else is round-off. */
static const double SHARE_OF_RESIDUAL = 1e-2, ROUND_OFF = 1e-14;

struct Galerkin {
  Iterate iterate;
  const TimeField *field;
  SampleTables tables;
  SlownessFit slowness;
  int per_face;
  double along[MAX_FACE_MODES];

  /* Of the cells in hand. Only inner samples have a medium of their own; the others use that of
   * their subcell. */
  double coefficients[CELLS_AT_ONCE * MAX_POINTS * MAX_COEFFICIENTS];
  double start[CELLS_AT_ONCE], factor_at_nodes[CELLS_AT_ONCE][MAX_LATTICE_NODES];
  bool unfactored[CELLS_AT_ONCE]; /* the lane still holds the factor 1 */
};

static void add_sample(Galerkin *self, Point point, double weight, int face) {
  const Grid *grid = self->field->terrain->grid;
  SampleTables *tables = &self->tables;
  const int sample = tables->count++;
  double values[MAX_MODES];
  Point slopes[MAX_MODES];
  basis_evaluate(&grid->basis, point, values, slopes);
  tables->points[sample] = point;
  tables->weights[sample] = weight;
  tables->face[sample] = (uint8_t)face;
  tables->subcell[sample] = (uint8_t)subcell_holding(&grid->tables, point);
  for (int mode = 0; mode < tables->modes; mode++)
    memcpy(tables->basis[sample][mode], (double[]){values[mode], slopes[mode].x, slopes[mode].y},
           PARTS * sizeof(double));
}

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created) {
  const Grid *grid = field->terrain->grid;
  Element element;
  Galerkin *self;
  TRY(element_create(pool, grid->basis, &element));
  ALLOCATE(pool, self, 1);
  self->field = field;
  self->iterate.tables = &self->tables;
  self->iterate.medium = field->terrain->medium;
  self->tables.modes = grid->basis.modes;
  self->per_face = element.face_rule.count;
  for (int i = 0; i < element.cell_rule.count; i++)
    add_sample(self, element.cell_rule.points[i], element.cell_rule.weights[i], 0);
  self->tables.inner = self->tables.count;
  for (int face = 0; face < grid->domain->faces; face++)
    for (int i = 0; i < self->per_face; i++) {
      self->along[i] = element.face_rule.points[i].x;
      add_sample(self, reference_face_point(grid->basis.shape, face, self->along[i]),
                 element.face_rule.weights[i], face);
    }
  self->tables.weighted = self->tables.count;
  for (int i = 0; i < grid->tables.subcells; i++)
    add_sample(self, grid->tables.point[grid->tables.nodes + i], 0, 0);
  *created = self;
  return slowness_fit_create(pool, field->terrain, &element.cell_rule, &self->slowness);
}

int galerkin_face_points(const Galerkin *galerkin, double *along) {
  memcpy(along, galerkin->along, galerkin->per_face * sizeof *along);
  return galerkin->per_face;
}

static void set_factor(Galerkin *self, int lane, int sample, const double parts[PARTS]) {
  for (int part = 0; part < PARTS; part++)
    self->iterate.samples[sample].factor[part][lane] = parts[part];
}

static void factor_by_region(Galerkin *self, int lane, const CellProblem *problem) {
  const Grid *grid = self->field->terrain->grid;
  double modes[MAX_MODES];
  seeds_sample_region(grid, self->field->origins[problem->origin].region, problem->cell,
                      self->factor_at_nodes[lane]);
  lattice_fit(&grid->tables, self->factor_at_nodes[lane], modes);
  for (int i = 0; i < self->tables.count; i++) {
    double parts[PARTS] = {0};
    for (int mode = 0; mode < self->tables.modes; mode++)
      for (int part = 0; part < PARTS; part++)
        parts[part] += modes[mode] * self->tables.basis[i][mode][part];
    set_factor(self, lane, i, parts);
  }
}

static void factor_by_cone(Galerkin *self, int lane, const CellProblem *problem) {
  const LatticeTables *lattice = &self->field->terrain->grid->tables;
  const CellMap *map = &problem->map;
  for (int i = 0; i < self->tables.count; i++) {
    const Point at = cell_map_point(map, self->tables.points[i]);
    TimeAndSlope cone = time_field_cone(self->field, problem->origin, at);
    if (cone.time == 0) /* at the apex, the slope of any ray will do */
      cone.gradient =
          time_field_cone(self->field, problem->origin, point_sum(at, map->along[0])).gradient;
    set_factor(self, lane, i,
               (double[]){cone.time, point_dot(cone.gradient, map->along[0]),
                          point_dot(cone.gradient, map->along[1])});
  }
  for (int i = 0; i < lattice->nodes; i++)
    self->factor_at_nodes[lane][i] =
        time_field_cone(self->field, problem->origin, cell_map_point(map, lattice->point[i])).time;
}

static void enter_factor(Galerkin *self, int lane, const CellProblem *problem) {
  const int origin = problem->origin;
  self->start[lane] = origin == NO_ORIGIN ? problem->guess[0] : self->field->origins[origin].time;
  if (time_field_is_point(self->field, origin)) {
    factor_by_cone(self, lane, problem);
  } else if (origin != NO_ORIGIN) {
    factor_by_region(self, lane, problem);
  } else if (!self->unfactored[lane]) {
    for (int i = 0; i < self->tables.count; i++) set_factor(self, lane, i, (double[]){1, 0, 0});
    for (int i = 0; i < self->tables.modes; i++) self->factor_at_nodes[lane][i] = 1;
  }
  self->unfactored[lane] = origin == NO_ORIGIN;
}

/* A quadrature point in a barrier that the lattice has missed makes the iteration fail. */
static void enter_media(Galerkin *self, int count, CellProblem *const *problems) {
  const Terrain *terrain = self->field->terrain;
  const int inner = self->tables.inner, width = terrain->medium->width;
  Point points[CELLS_AT_ONCE * MAX_POINTS];
  Label regions[CELLS_AT_ONCE * MAX_POINTS];
  for (int lane = 0; lane < count; lane++)
    for (int i = 0; i < inner; i++) {
      points[lane * inner + i] = cell_map_point(&problems[lane]->map, self->tables.points[i]);
      regions[lane * inner + i] = terrain->grid->domain->region[problems[lane]->cell];
    }
  medium_sample_leniently(terrain->medium, (Places){(size_t)count * inner, points, regions},
                          self->coefficients);
  for (int lane = 0; lane < CELLS_AT_ONCE; lane++) {
    const int from = lane < count ? lane : 0;
    const double *of_subcells = terrain_metric(terrain, problems[from]->cell, 0).coefficients;
    for (int i = 0; i < self->tables.count; i++) {
      const double *own = i < inner ? self->coefficients + (from * inner + i) * width
                                    : of_subcells + self->tables.subcell[i] * width;
      self->iterate.samples[i].coefficients[lane] = own;
      self->iterate.samples[i].speed[lane] =
          terrain->medium->form == FORM_ISOTROPIC || own[0] == 0 ? own[0] : 1;
    }
    if (lane >= count || terrain->grounds[problems[lane]->cell] == GROUND_EVEN) continue;
    double factors[MAX_POINTS];
    problems[lane]->greatest_speed =
        slowness_fit(&self->slowness, problems[lane]->cell, &problems[lane]->map, factors);
    for (int i = 0; i < inner; i++) self->iterate.samples[i].speed[lane] *= factors[i];
  }
}

static void enter_faces(Galerkin *self, int lane, const CellProblem *problem) {
  const Grid *grid = self->field->terrain->grid;
  Iterate *iterate = &self->iterate;
  SampleState *sample = iterate->samples + self->tables.inner;
  for (int axis = 0; axis < 2; axis++) {
    iterate->gradient[axis][0][lane] = problem->map.gradient[axis].x;
    iterate->gradient[axis][1][lane] = problem->map.gradient[axis].y;
  }
  for (int face = 0; face < grid->domain->faces; face++) {
    const bool given = problem->given >> face & 1;
    const Point outward = grid_outward(grid, &problem->map, face);
    iterate->outward[face][0][lane] = outward.x;
    iterate->outward[face][1][lane] = outward.y;
    iterate->given[face][lane] = given;
    for (int i = 0; i < self->per_face; i++, sample++)
      sample->inflow[lane] = given ? problem->inflow[face][i] - self->start[lane] : 0;
  }
}

static void enter_guess(Galerkin *self, int lane, const CellProblem *problem) {
  const LatticeTables *lattice = &self->field->terrain->grid->tables;
  double values[MAX_LATTICE_NODES], modes[MAX_MODES];
  for (int i = 0; i < lattice->nodes; i++)
    values[i] = problem->guess
                    ? (problem->guess[i] - self->start[lane]) / self->factor_at_nodes[lane][i]
                    : 1;
  lattice_fit(lattice, values, modes);
  for (int i = 0; i < lattice->modes; i++) self->iterate.u[i][lane] = modes[i];
}

/* Infinite if one is not finite, or if a sample lies in a barrier. */
static double largest_residual(const Iterate *iterate, int lane, int first, int end) {
  double largest = 0;
  for (const SampleState *sample = iterate->samples + first; sample < iterate->samples + end;
       sample++) {
    const double size = fabs(sample->residual[lane]);
    if (isnan(size) || sample->speed[lane] == 0) return INFINITY;
    largest = size > largest ? size : largest;
  }
  return largest;
}

static void report(const Galerkin *self, int lane, CellProblem *problem) {
  const Grid *grid = self->field->terrain->grid;
  const Iterate *iterate = &self->iterate;
  double modes[MAX_MODES];
  for (int i = 0; i < grid->tables.modes; i++) modes[i] = iterate->u[i][lane];
  matrix_apply(&grid->tables.to_nodes, modes, problem->u);
  for (int i = 0; i < grid->tables.nodes; i++)
    problem->times[i] = self->start[lane] + self->factor_at_nodes[lane][i] * problem->u[i];
  const SampleState *sample = iterate->samples + self->tables.inner;
  for (int face = 0; face < grid->domain->faces; face++) {
    const Point outward = {iterate->outward[face][0][lane], iterate->outward[face][1][lane]};
    double entry = 0;
    for (int i = 0; i < self->per_face; i++, sample++) {
      const double inflow =
          -point_dot((Point){sample->direction[0][lane], sample->direction[1][lane]}, outward);
      entry = inflow > entry ? inflow : entry;
    }
    problem->entry[face] = entry > 0 ? entry / point_length(outward) : 0;
  }
}

/* Returns whether the iteration is over in this lane. */
static bool judge(const Iterate *iterate, int lane, int iteration, CellProblem *problem) {
  const double residual = largest_residual(iterate, lane, 0, iterate->tables->inner);
  const double turn = iterate->turn[lane];
  if (residual == INFINITY) return true;
  if (iteration >= FIRST_VERDICT && residual > problem->tolerance + turn) return true;
  if (turn > SHARE_OF_RESIDUAL * residual + ROUND_OFF) return false;
  problem->solved = residual <= problem->tolerance;
  return true;
}

void galerkin_solve(Galerkin *galerkin, int count, CellProblem *const *problems) {
  const SampleTables *tables = &galerkin->tables;
  Iterate *iterate = &galerkin->iterate;
  if (count == 0) return;
  enter_media(galerkin, count, problems);
  for (int lane = 0; lane < count; lane++) {
    problems[lane]->solved = false;
    enter_factor(galerkin, lane, problems[lane]);
    enter_faces(galerkin, lane, problems[lane]);
    enter_guess(galerkin, lane, problems[lane]);
  }
  iterate_trace(iterate, 0, tables->weighted);
  unsigned active = (1U << count) - 1;
  for (int iteration = 1; active && iteration <= MOST_ITERATIONS; iteration++) {
    iterate_step(iterate, active);
    iterate_trace(iterate, 0, tables->weighted);
    for (int lane = 0; lane < count; lane++)
      if (active >> lane & 1 && judge(iterate, lane, iteration, problems[lane]))
        active ^= 1U << lane;
  }
  iterate_trace(iterate, tables->weighted, tables->count);
  for (int lane = 0; lane < count; lane++) {
    CellProblem *problem = problems[lane];
    problem->residual = largest_residual(iterate, lane, tables->weighted, tables->count);
    problem->solved &= problem->residual <= problem->tolerance;
    if (problem->solved) report(galerkin, lane, problem);
  }
}
