#include "arrival/time_field.h"

#include "arrival/seeds.h"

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

double time_cell_time(const TimeField *field, const TimeCell *cell, Point reference, double u) {
  const int origin = cell->kind.origin;
  if (!cell->kind.smooth || !time_field_is_point(field, origin)) return u;
  return field->origins[origin].time +
         u * time_field_cone(field, origin, cell_map_point(&cell->map, reference)).time;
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
  const Point gradient = combine(cell->map.gradient, slope);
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
  return combine(map->gradient, point_scaled(rise, own->sense * tables->order));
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

/* From the latest corner, with the rise from each other one over the weight of its edge. It is the
 * gradient if the medium were everywhere as at the centre. */
static Point even_gradient(const TimeField *field, LocalIndex cell, const TimeCell *own,
                           int subcell) {
  const Grid *grid = field->terrain->grid;
  const uint8_t *node = grid->tables.subcell[subcell].node;
  const float *weights = terrain_weights(field->terrain, cell, subcell);
  double values[MAX_LATTICE_NODES];
  int latest = 0;
  for (int i = 1; i < grid->corners; i++)
    if (own->values[node[i]] > own->values[node[latest]]) latest = i;
  for (int i = 0; i < grid->corners; i++) {
    const double weight = weights[grid->corners == 2 ? 0 : (latest + 1) % 3 == i ? latest : i];
    values[node[i]] = (own->values[node[i]] - own->values[node[latest]]) / weight;
  }
  return subcell_gradient(&grid->tables, &own->map, subcell, values);
}

/* On rough ground the time bends within a subcell. Each corner foretells it by the slowness on the
 * way, and they are averaged. Beside a barrier the front comes straight from the earliest. */
static TimeAndSlope in_rough_subcell(const TimeField *field, LocalIndex cell, const TimeCell *own,
                                     int subcell, Point reference) {
  const Grid *grid = field->terrain->grid;
  const uint8_t *node = grid->tables.subcell[subcell].node;
  const Metric metric = terrain_metric(field->terrain, cell, subcell);
  const float *edges = terrain_weights(field->terrain, cell, subcell);
  const Point gradient = even_gradient(field, cell, own, subcell);
  double shares[3], weights[3], mean = 0, earliest = INFINITY;
  subcell_shares(&grid->tables, subcell, reference, shares);
  terrain_weigh_spokes(field->terrain, cell, subcell, reference, weights);
  TimeAndSlope straight = {INFINITY, {NAN, NAN}};
  for (int i = 0; i < grid->corners; i++) {
    const Point step =
        combine(own->map.along, point_difference(reference, grid->tables.point[node[i]]));
    const double start = own->values[node[i]];
    mean += edges[grid->corners == 2 ? 0 : i] < INFINITY
                ? shares[i] * (start + weights[i] * point_dot(gradient, step))
                : NAN;
    earliest = fmin(earliest, start);
    const double time =
        weights[i] < INFINITY ? start + weights[i] * metric_travel_time(metric, step) : INFINITY;
    if (time < straight.time) straight = (TimeAndSlope){time, metric_slowness(metric, step)};
  }
  return isfinite(mean) ? (TimeAndSlope){fmax(mean, earliest), gradient} : straight;
}

/* Gives the gradient the length that H = 1 asks for at the point itself. */
static Point rescale(const TimeField *field, LocalIndex cell, Point at, Point gradient) {
  const Medium *medium = field->terrain->medium;
  double coefficients[MAX_COEFFICIENTS];
  medium_sample_leniently(medium, (Places){1, &at, field->terrain->grid->domain->region + cell},
                          coefficients);
  if (coefficients[0] == 0 || !(point_dot(gradient, gradient) > 0)) return gradient;
  const double size =
      point_dot(metric_velocity((Metric){medium, coefficients}, gradient), gradient);
  return size > 0 ? point_scaled(gradient, 1 / size) : gradient;
}

TimeAndSlope time_field_evaluate(const TimeField *field, LocalIndex cell, Point reference) {
  const TimeCell own = time_field_cell(field, cell);
  if (own.kind.smooth) {
    const TimeAndSlope found = time_cell_polynomial(field, &own, reference);
    const double start = time_field_floor(field, own.kind);
    return found.time < start ? (TimeAndSlope){.time = start} : found;
  }
  const LatticeTables *tables = &field->terrain->grid->tables;
  const int subcell = subcell_holding(tables, reference);
  TimeAndSlope found = {0, subcell_gradient(tables, &own.map, subcell, own.values)};
  if (field->terrain->grounds[cell] == GROUND_EVEN) {
    double shares[3];
    subcell_shares(tables, subcell, reference, shares);
    for (int i = 0; i < 3; i++)
      found.time += shares[i] * own.values[tables->subcell[subcell].node[i]];
  } else {
    found = in_rough_subcell(field, cell, &own, subcell, reference);
    found.gradient = rescale(field, cell, cell_map_point(&own.map, reference), found.gradient);
  }
  return isfinite(found.time) ? found : (TimeAndSlope){INFINITY, {NAN, NAN}};
}

void time_field_at_nodes(const TimeField *field, LocalIndex cell, double *times) {
  const LatticeTables *tables = &field->terrain->grid->tables;
  const TimeCell own = time_field_cell(field, cell);
  for (int node = 0; node < tables->nodes; node++)
    times[node] = time_cell_time(field, &own, tables->point[node], own.values[node]);
}

/* The region's formula is scaled to meet the times outside. A cell without any has no edge to
 * place. */
void time_field_extended(const TimeField *field, LocalIndex cell, double *times) {
  const Grid *grid = field->terrain->grid;
  const CellKind kind = field->kinds[cell];
  time_field_at_nodes(field, cell, times);
  if (kind.smooth || kind.origin == NO_ORIGIN || time_field_is_point(field, kind.origin)) return;
  const double start = field->origins[kind.origin].time;
  double levels[MAX_LATTICE_NODES], rise = 0, height = 0, depth = 0;
  seeds_sample_region(grid, field->origins[kind.origin].region, cell, levels);
  for (int i = 0; i < grid->tables.nodes; i++) {
    depth = fmax(depth, -levels[i]);
    if (levels[i] > 0 && times[i] < INFINITY) rise += times[i] - start, height += levels[i];
  }
  const Metric metric = terrain_metric(field->terrain, cell, 0);
  const double crossing =
      metric_is_open(metric) ? metric_travel_time(metric, grid_axes(grid, cell).along[0]) : 0;
  const double scale = height > 0 ? rise / height : crossing / depth;
  for (int i = 0; i < grid->tables.nodes && scale < INFINITY; i++)
    if (levels[i] < 0 && times[i] == start) times[i] += scale * levels[i];
}
