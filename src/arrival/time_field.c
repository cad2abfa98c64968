#include "arrival/time_field.h"

#include "output/probes.h"

/* Of a cell, or of a formula's range in one: what is this near to its edge lies on it. */
static const double ROUND_OFF = 1e-9;

/* A point is read this share of the way to the centre of its fragment, where its ray has a
 * direction.
 */
static const double INSET = 1e-7;

Status time_field_create(Pool *pool, Mosaic *mosaic, int degree, TimeField *field) {
  const Domain *domain = mosaic->domain;
  *field = (TimeField){mosaic, domain, mosaic->origins->items,
                       .basis = time_field_basis(domain->shape, degree)};
  TRY(lattice_tables_create(pool, &field->basis, &field->tables));
  TRY(inflows_create(pool, mosaic, &field->inflows));
  ALLOCATE(pool, field->wave, 1);
  ALLOCATE(pool, field->at_origins, mosaic->origins->count);
  ALLOCATE(pool, field->values, (size_t)domain->owned * field->tables.nodes);
  ALLOCATE(pool, field->kinds, domain->owned);
  return STATUS_OK;
}

static double distance_to_fragments(const void *context, LocalIndex cell, Point point,
                                    Point *nearest) {
  const Mosaic *mosaic = context;
  const Point origin = mosaic_origin(mosaic, cell);
  const FragmentPoint found = mosaic_nearest(mosaic, cell, point_difference(point, origin));
  const bool on_it = found.distance <=
                     ROUND_OFF * cell_longest_face(mosaic->domain, cell) + point_round_off(point);
  *nearest = on_it ? point : point_sum(origin, found.point);
  return on_it ? 0 : found.distance;
}

OpenPart time_field_open_part(const TimeField *field) {
  return (OpenPart){distance_to_fragments, field->mosaic};
}

static FragmentPoint find_fragment(const TimeField *field, LocalIndex cell, Point point) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex first = mosaic->first_fragment[cell];
  if (mosaic->plain[cell] && mosaic->first_fragment[cell + 1] == first + 1)
    return (FragmentPoint){first, point, 0};
  FragmentPoint found = mosaic_nearest(mosaic, cell, point);
  if (found.distance > 0 &&
      found.distance > REACH_OF_BARRIER * cell_longest_face(field->domain, cell))
    found.fragment = WALL;
  return found;
}

static TimeAndSlope within_fragment(const TimeField *field, FragmentPoint at) {
  Wave *wave = field->wave;
  if (wave->fragment != at.fragment || wave->count == 0) wave_load(wave, at.fragment);
  const Point inset =
      point_scaled(point_difference(at.point, mosaic_centre(field->mosaic, at.fragment)), INSET);
  const TargetPoint target = {point_difference(at.point, inset), inset, NO_SIDE,
                              .first = NO_EMITTER};
  const Ray arrival = wave_arrive(wave, target);
  if (arrival.time == INFINITY) return (TimeAndSlope){INFINITY, {NAN, NAN}};
  const bool at_seed = arrival.emitter >= 0 && wave->emitters[arrival.emitter].side == NO_SIDE &&
                       point_length(arrival.step) <= 1.001 * point_length(inset);
  if (at_seed) return (TimeAndSlope){.time = wave->emitters[arrival.emitter].time[0]};
  return (TimeAndSlope){arrival.time + arrival.slope, wave_gradient(wave, &arrival, target.point)};
}

/* On a side the march has left the time, as what comes in or what goes out. Else it is infinite. */
static double on_sides(const TimeField *field, FragmentPoint at) {
  const Mosaic *mosaic = field->mosaic;
  const LocalIndex first = mosaic->fragments[at.fragment].first_side;
  const LocalIndex last = mosaic->fragments[at.fragment + 1].first_side - 1;
  for (LocalIndex side = first; side <= last; side++) {
    const FragmentSide *own = mosaic->sides + side;
    const Point along =
        point_difference(mosaic->sides[side < last ? side + 1 : first].start, own->start);
    const Point offset = point_difference(at.point, own->start);
    const double square = point_dot(along, along);
    if (own->twin == WALL || fabs(point_cross(along, offset)) > 1e-12 * square) continue;
    const double share = point_dot(along, offset) / square;
    if (!(share >= 0 && share <= 1)) continue;
    const double in = profile_time(inflows_profile(&field->inflows, side), share);
    const double out = profile_time(inflows_profile(&field->inflows, own->twin), 1 - share);
    return in < out ? in : out;
  }
  return INFINITY;
}

void time_field_marched(const TimeField *field, LocalIndex cell, int count, const Point *points,
                        double *times) {
  for (int i = 0; i < count; i++) {
    const FragmentPoint at = find_fragment(field, cell, points[i]);
    times[i] = at.fragment == WALL ? INFINITY : on_sides(field, at);
    if (at.fragment != WALL && times[i] == INFINITY) times[i] = within_fragment(field, at).time;
  }
}

int time_field_region(const TimeField *field, LocalIndex cell) {
  const Mosaic *mosaic = field->mosaic;
  for (LocalIndex fragment = mosaic->first_fragment[cell];
       mosaic->origins->regions > 0 && fragment < mosaic->first_fragment[cell + 1]; fragment++) {
    if (mosaic->fragments[fragment].region != NO_ORIGIN) return mosaic->fragments[fragment].region;
    const SeedList seeds = mosaic_seeds(mosaic, fragment);
    if (seeds.count > 0 && field->origins[seeds.items->origin].region) return seeds.items->origin;
  }
  return NO_ORIGIN;
}

void time_field_complete(TimeField *field) {
  const int nodes = field->tables.nodes;
  for (LocalIndex cell = 0; cell < field->domain->owned; cell++) {
    if (field->kinds[cell].smooth) continue;
    const CellMap map = cell_map(field->domain, cell);
    Point points[MAX_LATTICE_NODES];
    double *times = field->values + (size_t)cell * nodes;
    for (int i = 0; i < nodes; i++) points[i] = cell_map_offset(&map, field->tables.point[i]);
    time_field_marched(field, cell, nodes, points, times);
    for (int i = 0; i < nodes; i++) times[i] = times[i] > 0 ? times[i] : 0;
    field->kinds[cell].origin = time_field_region(field, cell);
  }
}

void time_field_sample_region(const TimeField *field, int origin, LocalIndex cell, double *levels) {
  const int nodes = field->tables.nodes;
  sampler_run_in_cell(field->origins[origin].region, 0, field->domain, cell, nodes,
                      field->tables.point, levels);
  double greatest = 0;
  for (int node = 0; node < nodes; node++)
    if (levels[node] > greatest) greatest = levels[node];
  for (int node = 0; node < nodes; node++)
    if (fabs(levels[node]) < ROUND_OFF * greatest) levels[node] = 0;
}

static inline Point from_apex(CellKind kind, const CellMap *map, Point reference) {
  return point_sum(point_difference(map->origin, kind.apex), cell_map_offset(map, reference));
}

TimeAndSlope time_field_polynomial(const TimeField *field, LocalIndex cell, Point reference) {
  const CellMap map = cell_map(field->domain, cell);
  const CellKind kind = field->kinds[cell];
  double modes[MAX_MODES], basis[MAX_MODES], u = 0;
  Point slopes[MAX_MODES], slope = {0, 0};
  lattice_fit(&field->tables, field->values + (size_t)cell * field->tables.nodes, modes);
  basis_evaluate(&field->basis, reference, basis, slopes);
  for (int mode = 0; mode < field->basis.modes; mode++) {
    u += modes[mode] * basis[mode];
    slope = point_sum(slope, point_scaled(slopes[mode], modes[mode]));
  }
  const Point gradient =
      point_sum(point_scaled(map.gradient[0], slope.x), point_scaled(map.gradient[1], slope.y));
  if (!time_field_is_point(field, kind.origin)) return (TimeAndSlope){u, gradient};
  const TimeAndSlope cone = time_field_cone(field, kind.origin, from_apex(kind, &map, reference));
  return (TimeAndSlope){
      field->origins[kind.origin].time + u * cone.time,
      point_sum(point_scaled(gradient, cone.time), point_scaled(cone.gradient, u))};
}

TimeAndSlope time_field_evaluate(const TimeField *field, LocalIndex cell, Point reference) {
  const CellKind kind = field->kinds[cell];
  if (kind.smooth) {
    const TimeAndSlope found = time_field_polynomial(field, cell, reference);
    const double start = time_field_floor(field, kind);
    return found.time < start ? (TimeAndSlope){.time = start} : found;
  }
  const CellMap map = cell_map(field->domain, cell);
  const FragmentPoint at = find_fragment(field, cell, cell_map_offset(&map, reference));
  return at.fragment == WALL ? (TimeAndSlope){INFINITY, {NAN, NAN}} : within_fragment(field, at);
}

void time_field_at_nodes(const TimeField *field, LocalIndex cell, double *times) {
  const LatticeTables *tables = &field->tables;
  const CellKind kind = field->kinds[cell];
  for (int node = 0; node < tables->nodes; node++)
    times[node] = field->values[(size_t)cell * tables->nodes + node];
  if (!kind.smooth || !time_field_is_point(field, kind.origin)) return;
  const CellMap map = cell_map(field->domain, cell);
  for (int node = 0; node < tables->nodes; node++)
    times[node] = field->origins[kind.origin].time +
                  times[node] * metric_travel_time(field->at_origins + kind.origin,
                                                   from_apex(kind, &map, tables->point[node]));
}

/* The region's formula is scaled to meet the times outside. A cell without any has no edge to
 * place. */
void time_field_extended(const TimeField *field, LocalIndex cell, double *times) {
  const CellKind kind = field->kinds[cell];
  time_field_at_nodes(field, cell, times);
  if (kind.smooth || kind.origin == NO_ORIGIN) return;
  const double start = field->origins[kind.origin].time;
  double levels[MAX_LATTICE_NODES], room[MAX_COEFFICIENTS] = {0}, rise = 0, height = 0, depth = 0;
  time_field_sample_region(field, kind.origin, cell, levels);
  for (int i = 0; i < field->tables.nodes; i++) {
    depth = fmax(depth, -levels[i]);
    if (levels[i] > 0 && times[i] < INFINITY) rise += times[i] - start, height += levels[i];
  }
  const Ground ground = mosaic_ground(field->mosaic, field->mosaic->first_fragment[cell]);
  const Metric metric = ground_central_metric(&ground, room);
  const double crossing = cell_longest_face(field->domain, cell) / metric_top_speed(&metric);
  const double scale = height > 0 ? rise / height : crossing / depth;
  for (int i = 0; i < field->tables.nodes && scale < INFINITY; i++)
    if (levels[i] < 0 && fabs(times[i] - start) <= field->mosaic->tolerance * crossing)
      times[i] = start + scale * levels[i];
}
