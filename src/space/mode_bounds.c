#include "space/mode_bounds.h"

#include "mesh/geometry.h"

#include <math.h>

ModeBounds mode_bounds_create(const Space *space) {
  const Basis *basis = &space->basis;
  ModeBounds bounds = {.space = space, .slope[1] = {0, 1}};
  for (int corner = 0; corner < shape_faces(basis->shape); corner++) {
    double values[MAX_MODES];
    Point slopes[MAX_MODES];
    basis_evaluate(basis, reference_face_point(basis->shape, corner, 0), values, slopes);
    for (int i = 0; i < basis->modes; i++) bounds.reach[i] = fmax(bounds.reach[i], fabs(values[i]));
    for (int i = 0; i < shape_dimension(basis->shape) && basis->degree > 0; i++)
      bounds.slope[i] = slopes[1 + i];
  }
  return bounds;
}

double mode_bounds_spread(const ModeBounds *bounds, const double *modes, int stride) {
  double spread = 0;
  for (int i = 1; i < bounds->space->basis.modes; i++)
    spread += bounds->reach[i] * fabs(modes[i * stride]);
  return spread;
}

void mode_bounds_spreads(const ModeBounds *bounds, const double *block, double *spreads) {
  const int lanes = bounds->space->lanes;
  for (int lane = 0; lane < lanes; lane++) spreads[lane] = 0;
  for (int i = 1; i < bounds->space->basis.modes; i++)
    for (int lane = 0; lane < lanes; lane++)
      spreads[lane] += bounds->reach[i] * fabs(block[i * lanes + lane]);
}

bool mode_bounds_may_vanish(const ModeBounds *bounds, const double *modes, int stride) {
  return fabs(modes[0]) < mode_bounds_spread(bounds, modes, stride);
}

static Point combine(const Point vectors[2], double first, double second) {
  return (Point){first * vectors[0].x + second * vectors[1].x,
                 first * vectors[0].y + second * vectors[1].y};
}

Point mode_bounds_gradient(const ModeBounds *bounds, LocalIndex cell, const double *modes,
                           int stride) {
  const Basis *basis = &bounds->space->basis;
  if (basis->degree == 0) return (Point){0, 0};
  const CellMap map = cell_map(bounds->space->domain, cell);
  const Point reference =
      combine(bounds->slope, modes[stride], basis->shape == SHAPE_SEGMENT ? 0 : modes[2 * stride]);
  return combine(map.gradient, reference.x, reference.y);
}

double mode_bounds_slope(const ModeBounds *bounds, LocalIndex cell, const double *modes,
                         int stride) {
  const Point gradient = mode_bounds_gradient(bounds, cell, modes, stride);
  return sqrt(point_dot(gradient, gradient));
}
