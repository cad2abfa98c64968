#include "scheme/safeguard/rough_start.h"

#include "element/element.h"
#include "mesh/geometry.h"
#include "scheme/safeguard/node_table.h"
#include "scheme/tuning.h"

#include <math.h>

/* The search samples a lattice this much finer, and then halves its reach around the best point. */
enum { FINER = 4, HALVINGS = 16, STENCIL = 9 };

/* Just inside the cell, so that data which jump on a face give the cell's own value. */
static Point confine(Shape shape, Point at) {
  const double inset = 1e-6;
  at.x = fmin(fmax(at.x, inset), 1 - 2 * inset);
  at.y = fmin(fmax(at.y, inset), 1 - inset - (shape == SHAPE_TRIANGLE ? at.x : 0));
  return (Point){at.x, shape == SHAPE_SEGMENT ? 0 : at.y};
}

/* In steps along the edges of the subcells. */
static double steps_between(const LatticeTables *lattice, Point a, Point b) {
  const Point offset = point_difference(a, b);
  return lattice->order * fmax(fmax(fabs(offset.x), fabs(offset.y)), fabs(offset.x + offset.y));
}

typedef struct {
  const RoughStart *start;
  LocalIndex cell;
  double sign; /* the search is for the least of this times the data */
  double rise; /* of the data over one step of the lattice, roughly */
} Search;

/* Whether the data rise from the point in every direction, into the cells beside it too. */
static bool is_lowest(const Search *search, Point at, double value) {
  enum { DIRECTIONS = 16 };
  const double radius = 2e-3;
  const RoughStart *start = search->start;
  const bool plane = start->lattice->shape != SHAPE_SEGMENT;
  Point points[DIRECTIONS];
  double values[DIRECTIONS];
  for (int i = 0; i < DIRECTIONS; i++)
    points[i] = (Point){at.x + radius * cos(2 * M_PI * i / DIRECTIONS),
                        plane ? at.y + radius * sin(2 * M_PI * i / DIRECTIONS) : 0};
  sampler_run_in_cell(start->initial, 0, start->domain, search->cell, DIRECTIONS, points, values);
  for (int i = 0; i < DIRECTIONS; i++)
    if (search->sign * values[i] < value - radius * search->rise / 100) return false;
  return true;
}

/* The value at the bottom of the dip, or infinity if it has none nearby. */
static double descend(const Search *search, Point at, double value) {
  const RoughStart *start = search->start;
  for (int halving = 1; halving <= HALVINGS; halving++) {
    const double reach = ldexp(1.0 / (FINER * start->lattice->order), -halving);
    Point points[STENCIL];
    double values[STENCIL];
    for (int i = 0, right = -1; right <= 1; right++)
      for (int up = -1; up <= 1; up++)
        points[i++] =
            confine(start->lattice->shape, (Point){at.x + right * reach, at.y + up * reach});
    sampler_run_in_cell(start->initial, 0, start->domain, search->cell, STENCIL, points, values);
    for (int i = 0; i < STENCIL; i++)
      if (search->sign * values[i] < value && isfinite(values[i])) {
        value = search->sign * values[i];
        at = points[i];
      }
  }
  return is_lowest(search, at, value) ? value : INFINITY;
}

/* Lowers the node nearest to a point whose value lies below those of all the nodes around it.
 * A shallow valley that slopes is left alone, or it would drag all that it feeds down. */
static void try_point(const Search *search, Point at, double value, const double *sampled,
                      double *values) {
  const LatticeTables *lattice = search->start->lattice;
  int nearest = 0;
  double depth = INFINITY;
  for (int node = 0; node < lattice->nodes; node++) {
    const double steps = steps_between(lattice, at, lattice->point[node]);
    if (steps < 1 - 0.5 / FINER) depth = fmin(depth, search->sign * sampled[node] - value);
    if (steps < steps_between(lattice, at, lattice->point[nearest])) nearest = node;
  }
  if (!(depth > search->rise / 1000)) return;
  const double found = fmin(descend(search, at, value), depth > search->rise ? value : INFINITY);
  values[nearest] = search->sign * fmin(search->sign * values[nearest], found);
}

static void find_hidden(const Search *search, const double *sampled, double *values) {
  const RoughStart *start = search->start;
  const Shape shape = start->lattice->shape;
  const int side = FINER * start->lattice->order;
  for (int i = 0; i <= side; i++) {
    Point points[FINER * MAX_LATTICE_ORDER + 1];
    double found[COUNT_OF(points)];
    const int count = shape == SHAPE_SEGMENT ? 1 : side + 1 - (shape == SHAPE_TRIANGLE ? i : 0);
    for (int j = 0; j < count; j++)
      points[j] = confine(shape, (Point){(double)i / side, (double)j / side});
    sampler_run_in_cell(start->initial, 0, start->domain, search->cell, count, points, found);
    for (int j = 0; j < count; j++)
      if ((i % FINER || j % FINER) && isfinite(found[j]))
        try_point(search, points[j], search->sign * found[j], sampled, values);
  }
}

bool rough_start_in_cell(const RoughStart *start, LocalIndex cell, const double *modes,
                         double *values) {
  const LatticeTables *lattice = start->lattice;
  Point points[MAX_LATTICE_NODES];
  Label regions[MAX_LATTICE_NODES];
  double sampled[MAX_LATTICE_NODES], projected[MAX_LATTICE_NODES];
  nodes_inside_cell(start->domain, lattice, cell, lattice->nodes, points, regions);
  sampler_run(start->initial, 0, lattice->nodes, points, regions, sampled);
  for (int node = 0; node < lattice->nodes; node++) {
    if (!isfinite(sampled[node])) return false;
    values[node] = sampled[node];
  }
  double range = 0;
  for (int node = 1; node < lattice->nodes; node++)
    range = fmax(range, fabs(sampled[node] - sampled[0]));
  const double rise = range / lattice->order;
  if (start->convexity >= 0) find_hidden(&(Search){start, cell, 1, rise}, sampled, values);
  if (start->convexity <= 0) find_hidden(&(Search){start, cell, -1, rise}, sampled, values);

  matrix_apply(&lattice->to_nodes, modes, projected);
  double least = INFINITY, most = -INFINITY, miss = 0;
  for (int node = 0; node < lattice->nodes; node++) {
    least = fmin(least, values[node]);
    most = fmax(most, values[node]);
    miss = fmax(miss, fabs(projected[node] - values[node]));
  }
  const double step = point_distance(points[0], points[1]) / lattice->order;
  return miss > 0.1 * (most - least) / lattice->order &&
         miss > start->smooth_curvature * step * step;
}
