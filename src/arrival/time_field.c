#include "arrival/time_field.h"

/* A share of a corner below this is round-off. */
static const double NO_SHARE = 1e-9;

Status time_field_create(Pool *pool, const Terrain *terrain, int origin_count,
                         const Origin *origins, TimeField *field) {
  const Grid *grid = terrain->grid;
  const size_t owned = grid->domain->owned, held = owned + grid->domain->ghosts;
  *field = (TimeField){.terrain = terrain, .origin_count = origin_count, .origins = origins};
  ALLOCATE(pool, field->at_origins, (size_t)origin_count * terrain->medium->width);
  ALLOCATE(pool, field->values, held * grid->tables.nodes);
  ALLOCATE(pool, field->kinds, held);
  for (size_t i = 0; i < held * grid->tables.nodes; i++) field->values[i] = INFINITY;
  for (size_t i = 0; i < held; i++) field->kinds[i].origin = NO_ORIGIN;
  return STATUS_OK;
}

TimeAndSlope time_field_cone(const TimeField *field, int origin, Point at) {
  const Medium *medium = field->terrain->medium;
  const Point step = point_difference(at, field->origins[origin].point);
  if (point_dot(step, step) == 0) return (TimeAndSlope){0};
  const Point slowness =
      metric_slowness((Metric){medium, field->at_origins + (size_t)origin * medium->width}, step);
  return (TimeAndSlope){point_dot(slowness, step), slowness};
}

double time_cell_time(const TimeField *field, const TimeCell *cell, Point reference, double u) {
  const int origin = cell->kind.origin;
  if (!cell->kind.smooth || !time_field_is_point(field, origin)) return u;
  return field->origins[origin].time +
         u * time_field_cone(field, origin, cell_map_point(&cell->map, reference)).time;
}

static Point physical_gradient(const CellMap *map, Point slope) {
  return point_sum(point_scaled(map->gradient[0], slope.x),
                   point_scaled(map->gradient[1], slope.y));
}

TimeAndSlope time_cell_polynomial(const TimeField *field, const TimeCell *cell, Point reference) {
  const Grid *grid = field->terrain->grid;
  double modes[MAX_MODES], basis[MAX_MODES], u = 0;
  Point slopes[MAX_MODES], slope = {0, 0};
  lattice_fit(&grid->tables, cell->values, modes);
  basis_evaluate(&grid->basis, reference, basis, slopes);
  for (int mode = 0; mode < grid->basis.modes; mode++) {
    u += modes[mode] * basis[mode];
    slope = point_sum(slope, point_scaled(slopes[mode], modes[mode]));
  }
  const Point gradient = physical_gradient(&cell->map, slope);
  const int origin = cell->kind.origin;
  if (!time_field_is_point(field, origin)) return (TimeAndSlope){u, gradient};
  const TimeAndSlope cone = time_field_cone(field, origin, cell_map_point(&cell->map, reference));
  return (TimeAndSlope){
      field->origins[origin].time + u * cone.time,
      point_sum(point_scaled(gradient, cone.time), point_scaled(cone.gradient, u))};
}

Point subcell_gradient(const LatticeTables *tables, const CellMap *map, int subcell,
                       const double *values) {
  const Subcell *own = tables->subcell + subcell;
  const Point rise = {values[own->node[1]] - values[own->node[0]],
                      values[own->node[2]] - values[own->node[0]]};
  return physical_gradient(map, point_scaled(rise, own->sense * tables->order));
}

void subcell_shares(const LatticeTables *tables, int subcell, Point reference, double shares[3]) {
  const Subcell *own = tables->subcell + subcell;
  const Point steps = point_scaled(point_difference(reference, tables->point[own->node[0]]),
                                   own->sense * tables->order);
  shares[1] = steps.x;
  shares[2] = tables->shape == SHAPE_SEGMENT ? 0 : steps.y;
  shares[0] = 1 - shares[1] - shares[2];
}

int subcell_holding(const LatticeTables *tables, Point reference) {
  int nearest = 0;
  double shares[3], deepest = -INFINITY;
  for (int subcell = 0; subcell < tables->subcells; subcell++) {
    subcell_shares(tables, subcell, reference, shares);
    const double depth =
        fmin(fmin(shares[0], shares[1]), tables->shape == SHAPE_SEGMENT ? 1 : shares[2]);
    if (depth > deepest) deepest = depth, nearest = subcell;
  }
  return nearest;
}

/* Beside a barrier some corners have no time, and the front comes straight from the others. */
static TimeAndSlope in_subcell(const TimeField *field, LocalIndex cell, int subcell,
                               Point reference, const double shares[3]) {
  const LatticeTables *tables = &field->terrain->grid->tables;
  const TimeCell own = time_field_cell(field, cell);
  const uint8_t *node = tables->subcell[subcell].node;
  TimeAndSlope found = {0, subcell_gradient(tables, &own.map, subcell, own.values)};
  for (int i = 0; i < 3; i++)
    if (shares[i] > NO_SHARE || own.values[node[i]] < INFINITY)
      found.time += shares[i] * own.values[node[i]];
  const Metric metric = terrain_metric(field->terrain, cell, subcell);
  if (isfinite(found.gradient.x + found.gradient.y) || !metric_is_open(metric)) return found;
  for (int i = 0; i < 3; i++) {
    const Point step = point_difference(cell_map_point(&own.map, reference),
                                        cell_map_point(&own.map, tables->point[node[i]]));
    const double time = own.values[node[i]] + metric_travel_time(metric, step);
    if (time < found.time) found = (TimeAndSlope){time, metric_slowness(metric, step)};
  }
  return found;
}

static bool is_barred(const Terrain *terrain, LocalIndex cell, Point reference) {
  if (terrain_is_clear(terrain, cell)) return false;
  Point point;
  Label region;
  double coefficients[MAX_COEFFICIENTS];
  const Places place = places_in_cell(terrain->grid->domain, cell, 1, &reference, &point, &region);
  medium_sample_leniently(terrain->medium, place, coefficients);
  return coefficients[0] == 0;
}

TimeAndSlope time_field_evaluate(const TimeField *field, LocalIndex cell, Point reference) {
  const TimeCell own = time_field_cell(field, cell);
  if (own.kind.smooth) {
    const TimeAndSlope found = time_cell_polynomial(field, &own, reference);
    const double start = time_field_floor(field, own.kind);
    return found.time < start ? (TimeAndSlope){.time = start} : found;
  }
  const TimeAndSlope unreached = {INFINITY, {NAN, NAN}};
  if (is_barred(field->terrain, cell, reference)) return unreached;
  const LatticeTables *tables = &field->terrain->grid->tables;
  const int nearest = subcell_holding(tables, reference);
  double shares[3];
  subcell_shares(tables, nearest, reference, shares);
  const TimeAndSlope found = in_subcell(field, cell, nearest, reference, shares);
  if (!(found.time < INFINITY)) return unreached;
  return isfinite(found.gradient.x + found.gradient.y) ? found
                                                       : (TimeAndSlope){found.time, {NAN, NAN}};
}

void time_field_at_nodes(const TimeField *field, LocalIndex cell, double *times) {
  const LatticeTables *tables = &field->terrain->grid->tables;
  const TimeCell own = time_field_cell(field, cell);
  for (int node = 0; node < tables->nodes; node++)
    times[node] = time_cell_time(field, &own, tables->point[node], own.values[node]);
}
