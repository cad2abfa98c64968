#include "scheme/band/extension.h"

#include "mesh/geometry.h"
#include "scheme/constants.h"

#include <math.h>

Extension extension_create(const Space *space) {
  const Basis *basis = &space->basis;
  Extension extension = {.bounds = mode_bounds_create(space)};
  for (int face = 0; face < shape_faces(basis->shape); face++) {
    double values[MAX_MODES];
    basis_evaluate(basis, reference_face_point(basis->shape, face, 0.5), values, NULL);
    for (int i = 0; i < shape_dimension(basis->shape); i++)
      extension.at_face[face][i] = values[1 + i];
  }
  return extension;
}

static double longest_edge(const Domain *domain, LocalIndex cell) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  double squared = 0;
  for (int face = 0; face < domain->faces; face++) {
    const Point edge = point_difference(corner[(face + 1) % domain->faces], corner[face]);
    squared = fmax(squared, point_dot(edge, edge));
  }
  return sqrt(squared);
}

/* Adds the modes of the linear function that continues the donor's through the face, which may be a
 * periodic seam. */
static void add_continuation(const Extension *extension, LocalIndex cell, int face,
                             const double *donor, double steepest, double sum[LINEAR_MODES]) {
  const Domain *domain = extension->bounds.space->domain;
  const size_t link = (size_t)cell * domain->faces + face;
  const CellMap map = cell_map(domain, cell);
  const Point gradient =
      mode_bounds_gradient(&extension->bounds, domain->neighbour[link], donor, 1);
  const Point *slope = extension->bounds.slope;
  const double length = sqrt(point_dot(gradient, gradient)),
               share = length > steepest ? steepest / length : 1;
  const Point reference = {share * point_dot(gradient, map.along[0]),
                           share * point_dot(gradient, map.along[1])};
  const double first = point_cross(reference, slope[1]) / point_cross(slope[0], slope[1]);
  const double second = point_cross(slope[0], reference) / point_cross(slope[0], slope[1]);
  const double *ours = extension->at_face[face];
  const double *theirs = extension->at_face[domain->neighbour_face[link]];
  sum[0] += donor[0] + share * (donor[1] * theirs[0] + donor[2] * theirs[1]) -
            (first * ours[0] + second * ours[1]);
  sum[1] += first;
  sum[2] += second;
}

void extension_fill(const Extension *extension, LocalIndex cell,
                    const double *const donors[MAX_FACES], FillLimits limits, double *state) {
  const Space *space = extension->bounds.space;
  const bool positive = state[space_index(space, cell, 0)] > 0;
  double modes[MAX_MODES] = {0}, nearest = INFINITY;
  int count = 0;
  for (int face = 0; face < space->domain->faces; face++) {
    if (!donors[face] || (donors[face][0] > 0) != positive) continue;
    add_continuation(extension, cell, face, donors[face], limits.slope, modes);
    if (fabs(donors[face][0]) < fabs(nearest)) nearest = donors[face][0];
    count++;
  }
  if (count == 0) return;
  for (int i = 0; i < LINEAR_MODES; i++) modes[i] /= count;
  const double sign = positive ? 1 : -1, size = sign * modes[0];
  const double edge = longest_edge(space->domain, cell),
               safe = FILL_SAFE_DISTANCE * limits.slope * edge;
  if (size < fmin(fabs(nearest), safe) || size <= 0 || size > limits.size ||
      mode_bounds_may_vanish(&extension->bounds, modes, 1)) {
    modes[0] = nearest;
    modes[1] = modes[2] = 0;
  }
  if (limits.most_rise > 0 && fabs(modes[0]) > limits.most_rise * edge) {
    modes[0] = sign * limits.most_rise * edge;
    modes[1] = modes[2] = 0;
  }
  const double least_height =
      cell_map(space->domain, cell).measure / (space->domain->shape == SHAPE_SEGMENT ? 1 : edge);
  const double least = limits.least_rise * least_height;
  modes[0] = sign * fmax(fabs(modes[0]), fmin(least, limits.size));
  space_write(space, state, cell, modes);
}
