#include "scheme/band/extension.h"

#include <math.h>

/* A cell further out in the band can lie a little nearer to the front than its donors. That is
 * believed only while it is at least this many cells away. */
static const double SAFE_DISTANCE = 1.5;

Extension extension_create(const Space *space) {
  const Basis *basis = &space->basis;
  Extension extension = {.space = space, .slope[1] = {0, 1}};
  for (int face = 0; face < shape_faces(basis->shape); face++) {
    double values[MAX_MODES];
    Point slopes[MAX_MODES];
    basis_evaluate(basis, reference_face_point(basis->shape, face, 0.5), values, slopes);
    for (int i = 0; i < shape_dimension(basis->shape); i++) {
      extension.slope[i] = slopes[1 + i];
      extension.at_face[face][i] = values[1 + i];
    }
    basis_evaluate(basis, reference_face_point(basis->shape, face, 0), values, NULL);
    for (int i = 0; i < basis->modes; i++)
      extension.reach[i] = fmax(extension.reach[i], fabs(values[i]));
  }
  return extension;
}

bool extension_may_vanish(const Extension *extension, const double *state, LocalIndex cell) {
  const Space *space = extension->space;
  const double *modes = state + space_index(space, cell, 0);
  double spread = 0;
  for (int i = 1; i < space->basis.modes; i++)
    spread += extension->reach[i] * fabs(modes[i * space->lanes]);
  return fabs(modes[0]) < spread;
}

static Point combine(const Point vectors[2], double first, double second) {
  return (Point){first * vectors[0].x + second * vectors[1].x,
                 first * vectors[0].y + second * vectors[1].y};
}

static double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
static double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }

static double longest_edge(const Domain *domain, LocalIndex cell) {
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  double squared = 0;
  for (int face = 0; face < domain->faces; face++) {
    const Point from = corner[face], to = corner[(face + 1) % domain->faces];
    const Point edge = {to.x - from.x, to.y - from.y};
    squared = fmax(squared, dot(edge, edge));
  }
  return sqrt(squared);
}

static Point gradient_of(const Extension *extension, LocalIndex cell, double first, double second) {
  const CellMap map = cell_map(extension->space->domain, cell);
  const Point reference = combine(extension->slope, first, second);
  return combine(map.gradient, reference.x, reference.y);
}

double extension_slope(const Extension *extension, const double *state, LocalIndex cell) {
  const Space *space = extension->space;
  const double second =
      space->basis.shape == SHAPE_SEGMENT ? 0 : state[space_index(space, cell, 2)];
  const Point gradient = gradient_of(extension, cell, state[space_index(space, cell, 1)], second);
  return sqrt(dot(gradient, gradient));
}

/* Adds the modes of the linear function that continues the donor's through the face, which may be a
 * periodic seam. */
static void add_continuation(const Extension *extension, LocalIndex cell, int face,
                             const double *donor, double steepest, double sum[LINEAR_MODES]) {
  const Domain *domain = extension->space->domain;
  const size_t link = (size_t)cell * domain->faces + face;
  const CellMap map = cell_map(domain, cell);
  const Point gradient = gradient_of(extension, domain->neighbour[link], donor[1], donor[2]);
  const Point *slope = extension->slope;
  const double length = sqrt(dot(gradient, gradient)),
               share = length > steepest ? steepest / length : 1;
  const Point reference = {share * dot(gradient, map.along[0]),
                           share * dot(gradient, map.along[1])};
  const double first = cross(reference, slope[1]) / cross(slope[0], slope[1]);
  const double second = cross(slope[0], reference) / cross(slope[0], slope[1]);
  const double *ours = extension->at_face[face];
  const double *theirs = extension->at_face[domain->neighbour_face[link]];
  sum[0] += donor[0] + share * (donor[1] * theirs[0] + donor[2] * theirs[1]) -
            (first * ours[0] + second * ours[1]);
  sum[1] += first;
  sum[2] += second;
}

void extension_fill(const Extension *extension, LocalIndex cell,
                    const double *const donors[MAX_FACES], FillLimits limits, double *state) {
  const Space *space = extension->space;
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
  space_write(space, state, cell, modes);
  const double size = positive ? modes[0] : -modes[0];
  const double safe = SAFE_DISTANCE * limits.slope * longest_edge(space->domain, cell);
  if (size >= fmin(fabs(nearest), safe) && size > 0 && size <= limits.size &&
      !extension_may_vanish(extension, state, cell))
    return;
  const double flat[MAX_MODES] = {nearest};
  space_write(space, state, cell, flat);
}
