#include "adapt/traces.h"

#include "adapt/tuning.h"
#include "element/quadrature.h"
#include "mesh/geometry.h"

/* Not the Gauss points, at which the leading term of a jump would vanish. */
static const double ALONG_FACE[TRACE_POINTS] = {0.125, 0.875};

enum { MEAN_ROW = TRACE_ROWS - 2 };

Status trace_table_create(const Basis *basis, TraceTable *table) {
  SCRATCH(scratch);
  double values[MAX_MODES];
  Point slopes[MAX_MODES];
  *table = (TraceTable){.modes = basis->modes, .degree = basis->degree};
  for (int point = 0; point < shape_faces(basis->shape) * TRACE_POINTS; point++) {
    basis_evaluate(
        basis,
        reference_face_point(basis->shape, point / TRACE_POINTS, ALONG_FACE[point % TRACE_POINTS]),
        values, slopes);
    for (int mode = 0; mode < basis->modes; mode++) {
      double *rows = table->of_mode[mode] + 3 * point;
      rows[0] = values[mode];
      rows[1] = slopes[mode].x;
      rows[2] = slopes[mode].y;
    }
  }
  Quadrature rule;
  TRY(quadrature_create(&scratch, basis->shape, basis->degree, &rule));
  for (int q = 0; q < rule.count; q++) {
    basis_evaluate(basis, rule.points[q], values, slopes);
    for (int mode = 0; mode < basis->modes; mode++) {
      table->of_mode[mode][MEAN_ROW] += rule.weights[q] * slopes[mode].x;
      table->of_mode[mode][MEAN_ROW + 1] += rule.weights[q] * slopes[mode].y;
    }
  }
  return STATUS_OK;
}

static Point outward_normal(const CellMap *map, Shape shape, int face) {
  if (shape == SHAPE_SEGMENT) return (Point){2 * face - 1, 0};
  const Point along =
      face == 1 ? point_sum(map->gradient[0], map->gradient[1]) : map->gradient[face == 0];
  const double scale = (face == 1 ? 1 : -1) / sqrt(point_dot(along, along));
  return (Point){scale * along.x, scale * along.y};
}

Point traces_in_cell(const TraceTable *table, const Space *space, const double *state,
                     LocalIndex cell, Traces *traces) {
  const Domain *domain = space->domain;
  const double *modes = state + space_index(space, cell, 0);
  double rows[TRACE_ROWS] = {0};
  for (int mode = 0; mode < table->modes; mode++)
    for (int row = 0; row < TRACE_ROWS; row++)
      rows[row] += table->of_mode[mode][row] * modes[mode * space->lanes];
  const CellMap map = cell_map(domain, cell);
  for (int face = 0; face < domain->faces; face++) {
    const Point normal = outward_normal(&map, domain->shape, face);
    const Point weight = {point_dot(normal, map.gradient[0]), point_dot(normal, map.gradient[1])};
    for (int point = 0; point < TRACE_POINTS; point++) {
      const double *at = rows + 3 * (face * TRACE_POINTS + point);
      traces->value[face][point] = at[0];
      traces->slope[face][point] = weight.x * at[1] + weight.y * at[2];
    }
  }
  return (Point){rows[MEAN_ROW] * map.gradient[0].x + rows[MEAN_ROW + 1] * map.gradient[1].x,
                 rows[MEAN_ROW] * map.gradient[0].y + rows[MEAN_ROW + 1] * map.gradient[1].y};
}

Point traces_of_function(PointFunction function, const Domain *domain, LocalIndex cell,
                         Traces *traces) {
  const CellMap map = cell_map(domain, cell);
  Point sum = {0, 0};
  int known = 0;
  for (int face = 0; face < domain->faces; face++)
    for (int point = 0; point < TRACE_POINTS; point++) {
      ValueAndSlope found = function.at(
          function.context, cell, reference_face_point(domain->shape, face, ALONG_FACE[point]));
      if (isfinite(found.slope.x + found.slope.y))
        known++;
      else
        found.slope = (Point){0, 0};
      sum = point_sum(sum, found.slope);
      traces->value[face][point] = found.value;
      traces->slope[face][point] =
          point_dot(found.slope, outward_normal(&map, domain->shape, face));
    }
  return known > 0 ? (Point){sum.x / known, sum.y / known} : sum;
}

double error_at_face(const TraceTable *table, const Traces *own, int face, const Traces *other,
                     int other_face, double size) {
  double jump = 0, kink = 0;
  for (int point = 0; point < TRACE_POINTS; point++) {
    jump += fabs(own->value[face][point] - other->value[other_face][TRACE_POINTS - 1 - point]);
    kink += fabs(own->slope[face][point] + other->slope[other_face][TRACE_POINTS - 1 - point]);
  }
  return (ERROR_PER_JUMP * jump + ERROR_PER_KINK * size * kink / (table->degree * table->degree)) /
         TRACE_POINTS;
}
