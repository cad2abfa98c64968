#include "arrival/slowness.h"

enum { EXTRA_DEGREE = 4 };

Status slowness_fit_create(Pool *pool, const Terrain *terrain, const Quadrature *targets,
                           SlownessFit *fit) {
  const Grid *grid = terrain->grid;
  Quadrature rule;
  TRY(quadrature_create(pool, grid->basis.shape, 2 * grid->basis.degree + EXTRA_DEGREE, &rule));
  const int count = rule.count + targets->count + grid->tables.nodes;
  *fit = (SlownessFit){terrain, {.count = count}, .fine = rule.count, .targets = targets->count};
  ALLOCATE(pool, fit->samples.points, count);
  ALLOCATE(pool, fit->points, count);
  ALLOCATE(pool, fit->regions, count);
  ALLOCATE(pool, fit->passages, count);
  ALLOCATE(pool, fit->values, count);
  Point *next = fit->samples.points;
  for (int i = 0; i < rule.count; i++) *next++ = rule.points[i];
  for (int i = 0; i < targets->count; i++) *next++ = targets->points[i];
  for (int i = 0; i < grid->tables.nodes; i++) *next++ = terrain->inset_nodes[i];
  TRY(matrix_from_points(pool, &grid->basis, &rule, &fit->to_modes));
  const Quadrature others = {.count = count - rule.count,
                             .points = fit->samples.points + rule.count};
  return matrix_to_points(pool, &grid->basis, &others, &fit->from_modes);
}

double slowness_fit(const SlownessFit *fit, LocalIndex cell, const CellMap *map, double *factors) {
  const int count = fit->samples.count;
  for (int i = 0; i < count; i++) {
    fit->points[i] = cell_map_point(map, fit->samples.points[i]);
    fit->regions[i] = fit->terrain->grid->domain->region[cell];
  }
  medium_probe(fit->terrain->medium, (Places){count, fit->points, fit->regions}, fit->passages);
  double modes[MAX_MODES], least = INFINITY, lowest = INFINITY, *fitted = fit->values + fit->fine;
  for (int i = 0; i < count; i++) {
    fit->values[i] = 1 / fit->passages[i].speed;
    if (fit->values[i] < least) least = fit->values[i];
  }
  matrix_apply(&fit->to_modes, fit->values, modes);
  matrix_apply(&fit->from_modes, modes, fitted);
  for (int i = 0; i < count - fit->fine; i++)
    if (fitted[i] < lowest) lowest = fitted[i];
  const double mean = modes[0];
  const double scale = lowest < least && least < mean ? (mean - least) / (mean - lowest) : 1;
  for (int i = 0; i < fit->targets; i++) {
    const double time = (mean + scale * (fitted[i] - mean)) * fit->passages[fit->fine + i].speed;
    factors[i] = time > 0 ? 1 / time : 0;
  }
  return 1 / least;
}
