#include "element/element.h"

#include <math.h>

/* Far below any true entry, and far above the error of the quadrature tables. */
static const double NEGLIGIBLE = 1e-10;

/* Functions sampled at the points of a rule: at[point][function]. */
typedef struct {
  int count;
  double at[MAX_POINTS][MAX_MODES];
} Samples;

static Status matrix_create(Pool *pool, int rows, int columns, Matrix *matrix, double **entries) {
  ALLOCATE(pool, *entries, PADDED(rows) * columns);
  *matrix = (Matrix){rows, columns, *entries};
  return STATUS_OK;
}

/* Entry (i, j) is the mean of row function i times column function j. */
static Status matrix_of_means(Pool *pool, const Quadrature *rule, const Samples *rows,
                              const Samples *columns, Matrix *matrix) {
  double *entries;
  TRY(matrix_create(pool, rows->count, columns->count, matrix, &entries));
  for (int j = 0; j < columns->count; j++)
    for (int i = 0; i < rows->count; i++) {
      double mean = 0;
      for (int q = 0; q < rule->count; q++)
        mean += rule->weights[q] * rows->at[q][i] * columns->at[q][j];
      entries[j * PADDED(rows->count) + i] =
          fabs(mean - round(mean)) < NEGLIGIBLE ? round(mean) : mean;
    }
  return STATUS_OK;
}

Status matrix_to_points(Pool *pool, const Basis *basis, const Quadrature *rule, Matrix *matrix) {
  double *entries, values[MAX_MODES];
  TRY(matrix_create(pool, rule->count, basis->modes, matrix, &entries));
  for (int q = 0; q < rule->count; q++) {
    basis_evaluate(basis, rule->points[q], values, NULL);
    for (int i = 0; i < basis->modes; i++)
      entries[i * PADDED(rule->count) + q] = fabs(values[i]) < NEGLIGIBLE ? 0 : values[i];
  }
  return STATUS_OK;
}

Status matrix_from_points(Pool *pool, const Basis *basis, const Quadrature *rule, Matrix *matrix) {
  SCRATCH(scratch);
  Matrix values;
  double *entries;
  TRY(matrix_to_points(&scratch, basis, rule, &values));
  TRY(matrix_create(pool, basis->modes, rule->count, matrix, &entries));
  for (int q = 0; q < rule->count; q++)
    for (int i = 0; i < basis->modes; i++)
      entries[q * PADDED(basis->modes) + i] =
          rule->weights[q] * values.entries[i * PADDED(rule->count) + q];
  return STATUS_OK;
}

/* A group of rows at a time, which the padding allows, so that their sums run side by side. */
void matrix_apply(const Matrix *matrix, const double *in, double *out) {
  for (int i = 0; i < matrix->rows; i += ROW_GROUP) {
    double sum[ROW_GROUP] = {0};
    for (int j = 0; j < matrix->columns; j++)
      for (int k = 0; k < ROW_GROUP; k++)
        sum[k] += matrix->entries[j * PADDED(matrix->rows) + i + k] * in[j];
    for (int k = 0; k < ROW_GROUP && i + k < matrix->rows; k++) out[i + k] = sum[k];
  }
}

typedef enum { ALONG_X, ALONG_Y, VALUE } Sampled;

static void sample(const Basis *basis, Sampled what, int count, const Point *points,
                   Samples *samples) {
  samples->count = basis->modes;
  for (int q = 0; q < count; q++) {
    Point slopes[MAX_MODES];
    basis_evaluate(basis, points[q], samples->at[q], slopes);
    for (int i = 0; what != VALUE && i < basis->modes; i++)
      samples->at[q][i] = what == ALONG_X ? slopes[i].x : slopes[i].y;
  }
}

static Status fill_cell_tables(Pool *pool, Element *element) {
  const Quadrature *rule = &element->cell_rule;
  Tables *tables = &element->tables;
  TRY(matrix_to_points(pool, &element->basis, rule, tables->to_points));
  TRY(matrix_from_points(pool, &element->basis, rule, tables->from_points));
  Samples values, slopes;
  sample(&element->basis, VALUE, rule->count, rule->points, &values);
  values.count = tables->slope_modes;
  for (Sampled axis = ALONG_X; axis <= ALONG_Y; axis++) {
    sample(&element->basis, axis, rule->count, rule->points, &slopes);
    TRY(matrix_of_means(pool, rule, &values, &slopes, &tables->derivative[axis]));
    TRY(matrix_of_means(pool, rule, &slopes, &values, &tables->derivative_transposed[axis]));
  }
  return STATUS_OK;
}

static Status fill_face_tables(Pool *pool, Element *element) {
  const Quadrature *rule = &element->face_rule;
  Tables *tables = &element->tables;
  const Basis line = basis_create(SHAPE_SEGMENT, tables->face_modes - 1, false);
  TRY(matrix_to_points(pool, &line, rule, tables->face_to_points));
  TRY(matrix_from_points(pool, &line, rule, tables->face_from_points));
  Samples on_face, other;
  sample(&line, VALUE, rule->count, rule->points, &on_face);
  sample(&line, ALONG_X, rule->count, rule->points, &other);
  TRY(matrix_of_means(pool, rule, &on_face, &other, tables->face_derivative));
  for (int face = 0; face < tables->faces; face++) {
    Point points[MAX_FACE_MODES];
    for (int q = 0; q < rule->count; q++)
      points[q] = reference_face_point(element->basis.shape, face, rule->points[q].x);
    sample(&element->basis, VALUE, rule->count, points, &other);
    TRY(matrix_of_means(pool, rule, &on_face, &other, &tables->trace[face]));
    TRY(matrix_of_means(pool, rule, &other, &on_face, &tables->lift[face]));
  }
  return STATUS_OK;
}

static Point reference_normal(Shape shape, int face, double measure) {
  if (shape == SHAPE_SEGMENT) return (Point){2 * face - 1, 0};
  const Point from = reference_face_point(shape, face, 0),
              to = reference_face_point(shape, face, 1);
  return (Point){(to.y - from.y) / measure, (from.x - to.x) / measure};
}

Status element_create(Pool *pool, Basis basis, Element *element) {
  const Shape shape = basis.shape;
  const int degree = basis.degree, slope_degree = basis.tensor || degree == 0 ? degree : degree - 1;
  const bool segment = shape == SHAPE_SEGMENT;
  element->basis = basis;
  TRY(quadrature_create(pool, shape, 2 * degree + (segment ? 2 : 0), &element->cell_rule));
  TRY(quadrature_create(pool, SHAPE_SEGMENT, segment ? 0 : 2 * degree, &element->face_rule));
  Tables *tables = &element->tables;
  *tables = (Tables){.dimension = shape_dimension(shape),
                     .faces = shape_faces(shape),
                     .degree = degree,
                     .modes = basis.modes,
                     .slope_modes = basis_create(shape, slope_degree, basis.tensor).modes,
                     .points = element->cell_rule.count,
                     .face_modes = element->face_rule.count,
                     .face_slope_modes = segment ? 1 : slope_degree + 1,
                     .measure = shape == SHAPE_TRIANGLE ? 0.5 : 1};
  for (int face = 0; face < tables->faces; face++)
    tables->normal[face] = reference_normal(shape, face, tables->measure);
  TRY(fill_cell_tables(pool, element));
  return fill_face_tables(pool, element);
}
