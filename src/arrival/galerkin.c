#include "arrival/galerkin.h"

#include "arrival/seeds.h"
#include "element/element.h"

#include <string.h>

enum { MOST_ITERATIONS = 12, FIRST_VERDICT = 3 };
enum { MOST_SAMPLES = MAX_POINTS + MAX_FACES * MAX_FACE_MODES + MAX_SUBCELLS };
enum { ROW = PADDED(MAX_MODES + 1) }; /* of the matrix, with the right side after the modes */

/* The error that an iteration leaves is about the square of its change in the rays' direction. It
 * may be this share of the residual, or else is round-off. */
static const double SHARE_OF_RESIDUAL = 1e-3, ROUND_OFF = 1e-14;

enum { VALUE, BY_X, BY_Y, PARTS }; /* a function, and its derivatives in the reference cell */

/* The samples are the cell's quadrature points, those of its faces, and the centres of its
 * subcells. Only the first kind has a medium of its own; the others use that of their subcell. */
struct Galerkin {
  const TimeField *field;
  int modes, inner, per_face, weighted, count; /* samples: inner ones, then up to `weighted` */
  Point points[MOST_SAMPLES];
  double weights[MOST_SAMPLES], along[MAX_FACE_MODES];
  uint8_t subcell[MOST_SAMPLES];
  double by_sample[MOST_SAMPLES][PARTS][ROW], by_mode[MAX_MODES][PARTS][MOST_SAMPLES];

  /* Of the cell in hand. */
  CellMap map;
  double start, factor[PARTS][MOST_SAMPLES], factor_at_nodes[MAX_LATTICE_NODES];
  double coefficients[MAX_POINTS * MAX_COEFFICIENTS];
  Point outward[MAX_FACES]; /* of length |face| / |cell| */
  double u[MAX_MODES], time[PARTS][MOST_SAMPLES];
  Point direction[MOST_SAMPLES]; /* of the rays */
  double pace[MOST_SAMPLES], residual[MOST_SAMPLES];
  double matrix[MAX_MODES][ROW];
};

static void add_sample(Galerkin *self, Point point, double weight) {
  const Grid *grid = self->field->terrain->grid;
  const int sample = self->count++;
  double values[MAX_MODES];
  Point slopes[MAX_MODES];
  basis_evaluate(&grid->basis, point, values, slopes);
  self->points[sample] = point;
  self->weights[sample] = weight;
  for (int mode = 0; mode < self->modes; mode++)
    for (int part = 0; part < PARTS; part++)
      self->by_sample[sample][part][mode] = self->by_mode[mode][part][sample] =
          (double[]){values[mode], slopes[mode].x, slopes[mode].y}[part];
  self->subcell[sample] = (uint8_t)subcell_holding(&grid->tables, point);
}

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created) {
  const Grid *grid = field->terrain->grid;
  Element element;
  Galerkin *self;
  TRY(element_create(pool, grid->basis, &element));
  ALLOCATE(pool, self, 1);
  self->field = field;
  self->modes = grid->basis.modes;
  self->inner = element.cell_rule.count;
  self->per_face = element.face_rule.count;
  for (int i = 0; i < self->inner; i++)
    add_sample(self, element.cell_rule.points[i], element.cell_rule.weights[i]);
  for (int face = 0; face < grid->domain->faces; face++)
    for (int i = 0; i < self->per_face; i++) {
      self->along[i] = element.face_rule.points[i].x;
      add_sample(self, reference_face_point(grid->basis.shape, face, self->along[i]),
                 element.face_rule.weights[i]);
    }
  self->weighted = self->count;
  for (int i = 0; i < grid->tables.subcells; i++)
    add_sample(self, grid->tables.point[grid->tables.nodes + i], 0);
  *created = self;
  return STATUS_OK;
}

int galerkin_face_points(const Galerkin *galerkin, double *along) {
  memcpy(along, galerkin->along, galerkin->per_face * sizeof *along);
  return galerkin->per_face;
}

static void expand(const Galerkin *self, const double *modes, int first, int end,
                   double (*restrict parts)[MOST_SAMPLES]) {
  for (int part = 0; part < PARTS; part++) {
    for (int i = first; i < end; i++) parts[part][i] = 0;
    for (int mode = 0; mode < self->modes; mode++)
      for (int i = first; i < end; i++)
        parts[part][i] += modes[mode] * self->by_mode[mode][part][i];
  }
}

static void sample_factor(Galerkin *self, const CellProblem *problem) {
  const TimeField *field = self->field;
  const LatticeTables *tables = &field->terrain->grid->tables;
  const int origin = problem->origin;
  self->start = origin == NO_ORIGIN ? problem->guess[0] : field->origins[origin].time;
  if (origin == NO_ORIGIN) {
    for (int i = 0; i < self->count; i++)
      self->factor[VALUE][i] = 1, self->factor[BY_X][i] = self->factor[BY_Y][i] = 0;
    for (int i = 0; i < tables->nodes; i++) self->factor_at_nodes[i] = 1;
  } else if (field->origins[origin].region) {
    double modes[MAX_MODES];
    seeds_sample_region(field->terrain->grid, field->origins[origin].region, problem->cell,
                        self->factor_at_nodes);
    lattice_fit(tables, self->factor_at_nodes, modes);
    expand(self, modes, 0, self->count, self->factor);
  } else {
    for (int i = 0; i < self->count; i++) {
      const TimeAndSlope cone =
          time_field_cone(field, origin, cell_map_point(&self->map, self->points[i]));
      self->factor[VALUE][i] = cone.time;
      self->factor[BY_X][i] = point_dot(cone.gradient, self->map.along[0]);
      self->factor[BY_Y][i] = point_dot(cone.gradient, self->map.along[1]);
    }
    for (int i = 0; i < tables->nodes; i++)
      self->factor_at_nodes[i] =
          time_field_cone(field, origin, cell_map_point(&self->map, tables->point[i])).time;
  }
}

/* Returns false if a quadrature point finds a barrier that the lattice has missed. */
static bool enter_cell(Galerkin *self, const CellProblem *problem) {
  const Terrain *terrain = self->field->terrain;
  const Domain *domain = terrain->grid->domain;
  Point points[MAX_POINTS];
  Label regions[MAX_POINTS];
  self->map = cell_map(domain, problem->cell);
  medium_sample_leniently(
      terrain->medium,
      places_in_cell(domain, problem->cell, self->inner, self->points, points, regions),
      self->coefficients);
  for (int i = 0; i < self->inner; i++)
    if (self->coefficients[i * terrain->medium->width] == 0) return false;
  for (int face = 0; face < domain->faces; face++) {
    const FaceShape shape = face_shape(domain, (Side){problem->cell, face});
    self->outward[face] = point_scaled(shape.normal, 1 / shape.height);
  }
  sample_factor(self, problem);
  return true;
}

/* The time, its rays and the residual at some samples. Returns the square of the largest turn. */
static double trace_rays(Galerkin *self, LocalIndex cell, int first, int end) {
  const Terrain *terrain = self->field->terrain;
  double turn = 0;
  expand(self, self->u, first, end, self->time);
  for (int i = first; i < end; i++) {
    const double u = self->time[VALUE][i], factor = self->factor[VALUE][i];
    const double by_x = factor * self->time[BY_X][i] + u * self->factor[BY_X][i];
    const double by_y = factor * self->time[BY_Y][i] + u * self->factor[BY_Y][i];
    const Point gradient = point_sum(point_scaled(self->map.gradient[0], by_x),
                                     point_scaled(self->map.gradient[1], by_y));
    const Metric metric =
        i < self->inner ? (Metric){terrain->medium, self->coefficients + i * terrain->medium->width}
                        : terrain_metric(terrain, cell, self->subcell[i]);
    const Point velocity = metric_velocity(metric, gradient);
    self->pace[i] = 1 / (terrain->medium->form == FORM_ISOTROPIC ? metric.coefficients[0]
                                                                 : point_length(velocity));
    const Point direction = point_scaled(velocity, self->pace[i]);
    const Point change = point_difference(direction, self->direction[i]);
    if (i < self->inner && point_dot(change, change) > turn) turn = point_dot(change, change);
    self->direction[i] = direction;
    self->residual[i] = point_dot(velocity, gradient) - 1;
    self->time[VALUE][i] = factor * u;
  }
  return turn;
}

/* Adds an equation in the changes of the modes, tested with each mode at a sample. */
static inline void add_equation(Galerkin *self, int sample, double weight,
                                const double *restrict row) {
  const int columns = PADDED(self->modes + 1);
  for (int i = 0; i < self->modes; i++) {
    const double test = weight * self->by_sample[sample][VALUE][i];
    for (int j = 0; j < columns; j++) self->matrix[i][j] += test * row[j];
  }
}

static void assemble(Galerkin *self, const CellProblem *problem) {
  const int modes = self->modes, columns = PADDED(modes + 1);
  double row[ROW];
  for (int i = 0; i < modes; i++) memset(self->matrix[i], 0, columns * sizeof(double));
  for (int i = 0; i < self->inner; i++) {
    const double x = point_dot(self->map.gradient[0], self->direction[i]);
    const double y = point_dot(self->map.gradient[1], self->direction[i]);
    const double factor = self->factor[VALUE][i];
    const double growth = x * self->factor[BY_X][i] + y * self->factor[BY_Y][i];
    for (int j = 0; j < columns; j++)
      row[j] = factor * x * self->by_sample[i][BY_X][j] + factor * y * self->by_sample[i][BY_Y][j] +
               growth * self->by_sample[i][VALUE][j];
    row[modes] = -self->residual[i] * self->pace[i];
    add_equation(self, i, self->weights[i], row);
  }
  for (int i = self->inner, face = 0; i < self->weighted; face++)
    for (int point = 0; point < self->per_face; point++, i++) {
      const double inflow = -point_dot(self->direction[i], self->outward[face]);
      if (!(problem->given >> face & 1) || !(inflow > 0)) continue;
      for (int j = 0; j < columns; j++)
        row[j] = self->factor[VALUE][i] * self->by_sample[i][VALUE][j];
      row[modes] = (problem->inflow[face][point] - self->start) - self->time[VALUE][i];
      add_equation(self, i, self->weights[i] * inflow, row);
    }
}

/* By elimination with pivoting. A singular matrix leaves modes that are not finite. */
static void update_modes(Galerkin *self) {
  const int modes = self->modes;
  double *rows[MAX_MODES], change[MAX_MODES];
  for (int i = 0; i < modes; i++) rows[i] = self->matrix[i];
  for (int column = 0; column < modes; column++) {
    int best = column;
    for (int i = column + 1; i < modes; i++)
      if (fabs(rows[i][column]) > fabs(rows[best][column])) best = i;
    double *restrict pivot = rows[best];
    rows[best] = rows[column];
    rows[column] = pivot;
    const double inverse = pivot[column] = 1 / pivot[column];
    for (int i = column + 1; i < modes; i++) {
      double *restrict row = rows[i];
      const double multiple = row[column] * inverse;
      for (int j = column + 1; j <= modes; j++) row[j] -= multiple * pivot[j];
    }
  }
  for (int i = modes - 1; i >= 0; i--) {
    double rest = rows[i][modes];
    for (int j = i + 1; j < modes; j++) rest -= rows[i][j] * change[j];
    change[i] = rest * rows[i][i];
    self->u[i] += change[i];
  }
}

static void take_guess(Galerkin *self, const CellProblem *problem) {
  const LatticeTables *tables = &self->field->terrain->grid->tables;
  double values[MAX_LATTICE_NODES];
  for (int i = 0; i < tables->nodes; i++)
    values[i] = problem->guess ? (problem->guess[i] - self->start) / self->factor_at_nodes[i] : 1;
  lattice_fit(tables, values, self->u);
}

/* NAN if any is. */
static double largest_size(const double *values, int first, int end) {
  double largest = 0, sum = 0;
  for (int i = first; i < end; i++) {
    if (fabs(values[i]) > largest) largest = fabs(values[i]);
    sum += values[i];
  }
  return isfinite(sum) ? largest : NAN;
}

static void report(Galerkin *self, const CellProblem *problem, CellSolution *solution) {
  const LatticeTables *tables = &self->field->terrain->grid->tables;
  const bool keeps_factor = time_field_is_point(self->field, problem->origin);
  matrix_apply(&tables->to_nodes, self->u, solution->values);
  for (int i = 0; i < tables->nodes; i++) {
    solution->times[i] = self->start + self->factor_at_nodes[i] * solution->values[i];
    if (!keeps_factor) solution->values[i] = solution->times[i];
  }
  for (int i = self->inner, face = 0; i < self->weighted; face++) {
    double entry = 0;
    for (int point = 0; point < self->per_face; point++, i++) {
      const double inflow = -point_dot(self->direction[i], self->outward[face]);
      if (inflow > entry) entry = inflow;
    }
    solution->entry[face] = entry / point_length(self->outward[face]);
  }
}

bool galerkin_solve(Galerkin *galerkin, const CellProblem *problem, double tolerance,
                    CellSolution *solution) {
  if (!enter_cell(galerkin, problem)) return false;
  take_guess(galerkin, problem);
  trace_rays(galerkin, problem->cell, 0, galerkin->weighted);
  for (int iteration = 1; iteration <= MOST_ITERATIONS; iteration++) {
    assemble(galerkin, problem);
    update_modes(galerkin);
    const double turn = trace_rays(galerkin, problem->cell, 0, galerkin->weighted);
    const double residual = largest_size(galerkin->residual, 0, galerkin->inner);
    if (isnan(residual) || (iteration >= FIRST_VERDICT && residual > tolerance + turn))
      return false;
    if (turn > SHARE_OF_RESIDUAL * residual + ROUND_OFF) continue;
    trace_rays(galerkin, problem->cell, galerkin->weighted, galerkin->count);
    const double at_centres = largest_size(galerkin->residual, galerkin->weighted, galerkin->count);
    solution->residual = residual > at_centres ? residual : at_centres;
    report(galerkin, problem, solution);
    return solution->residual <= tolerance;
  }
  return false;
}
