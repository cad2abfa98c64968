#include "scheme/space/outline.h"

#include "mesh/geometry.h"

#include <math.h>

Outline outline_create(const Space *space) {
  const Basis *basis = &space->basis;
  Outline outline = {.space = space, .slope[1] = {0, 1}};
  for (int corner = 0; corner < shape_faces(basis->shape); corner++) {
    double values[MAX_MODES];
    Point slopes[MAX_MODES];
    basis_evaluate(basis, reference_face_point(basis->shape, corner, 0), values, slopes);
    for (int i = 0; i < basis->modes; i++)
      outline.reach[i] = fmax(outline.reach[i], fabs(values[i]));
    for (int i = 0; i < shape_dimension(basis->shape) && basis->degree > 0; i++)
      outline.slope[i] = slopes[1 + i];
  }
  return outline;
}

double outline_spread(const Outline *outline, const double *modes, int stride) {
  double spread = 0;
  for (int i = 1; i < outline->space->basis.modes; i++)
    spread += outline->reach[i] * fabs(modes[i * stride]);
  return spread;
}

void outline_spreads(const Outline *outline, const double *block, double *spreads) {
  const int lanes = outline->space->lanes;
  for (int lane = 0; lane < lanes; lane++) spreads[lane] = 0;
  for (int i = 1; i < outline->space->basis.modes; i++)
    for (int lane = 0; lane < lanes; lane++)
      spreads[lane] += outline->reach[i] * fabs(block[i * lanes + lane]);
}

bool outline_may_vanish(const Outline *outline, const double *modes, int stride) {
  return fabs(modes[0]) < outline_spread(outline, modes, stride);
}

static Point combine(const Point vectors[2], double first, double second) {
  return (Point){first * vectors[0].x + second * vectors[1].x,
                 first * vectors[0].y + second * vectors[1].y};
}

Point outline_gradient(const Outline *outline, LocalIndex cell, const double *modes, int stride) {
  const Basis *basis = &outline->space->basis;
  if (basis->degree == 0) return (Point){0, 0};
  const CellMap map = cell_map(outline->space->domain, cell);
  const Point reference =
      combine(outline->slope, modes[stride], basis->shape == SHAPE_SEGMENT ? 0 : modes[2 * stride]);
  return combine(map.gradient, reference.x, reference.y);
}

double outline_slope(const Outline *outline, LocalIndex cell, const double *modes, int stride) {
  const Point gradient = outline_gradient(outline, cell, modes, stride);
  return sqrt(point_dot(gradient, gradient));
}
