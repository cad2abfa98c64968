/* phi and the arrival time in the plane, as colours. */
#include "plot/map.h"

enum { FIRST_AND_LAST = 2 }; /* the fronts of a run without `output.every` */

static Colour paint_value(const void *context, int64_t cell, Point place) {
  const Map *map = context;
  double values[MAX_NODES];
  snapshot_values(&map->results->last, map->array, cell, values);
  double value = snapshot_interpolate(&map->results->last, values, place), latest = values[0];
  /* Arrival times jump at a wall, and have no peaks for their polynomial to show. */
  for (int node = 1; node < map->results->last.lagrange.nodes.count; node++)
    latest = fmax(latest, values[node]);
  if (map->array == ARRAY_ARRIVAL && value > latest) value = latest;
  return isnan(value) ? BLANK_GREY : colour_of_fraction(axis_fraction(&map->scale, value));
}

/* Returns whether every node has a value. */
static bool fit_scale(Map *map) {
  const Snapshot *snapshot = &map->results->last;
  bool complete = true;
  for (int64_t cell = 0; cell < snapshot->cells; cell++) {
    double values[MAX_NODES];
    snapshot_values(snapshot, map->array, cell, values);
    for (int node = 0; node < snapshot->lagrange.nodes.count; node++) {
      axis_include(&map->scale, values[node]);
      complete &= !isnan(values[node]);
    }
  }
  return complete;
}

static Status paint_values(Pool *pool, const char *path, Map *map) {
  TRY(map_open(pool, path, map->results->last.bounds, 0, map));
  return raster_paint(&map->frame, &map->results->last, paint_value, map);
}

Status draw_field_map(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Timeline *fronts = &results->fronts;
  const double time = timeline_last(&results->snapshots);
  Map map = {results, .scale = axis_create("phi", false), .array = ARRAY_PHI};
  snprintf(map.title, sizeof map.title, "phi at t = %g", time);
  fit_scale(&map);
  TRY(paint_values(&scratch, path, &map));
  if (fronts->count > 0 && timeline_last(fronts) == time)
    TRY(map_draw_front(&map, fronts->count - 1, PAPER, THICK_LINE));
  return map_save(&map);
}

Status draw_arrival_map(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Timeline *fronts = &results->fronts;
  const double time = timeline_last(&results->snapshots);
  Map map = {results, .scale = {"arrival time", false, 0, 0}, .array = ARRAY_ARRIVAL};
  const bool complete = fit_scale(&map);
  if (map.scale.high == 0) map.scale.high = time > 0 ? time : 1;
  snprintf(map.title, sizeof map.title,
           complete ? "Arrival time" : "Arrival time; grey is not reached by t = %g", time);
  TRY(paint_values(&scratch, path, &map));
  if (fronts->count <= FIRST_AND_LAST) map_draw_isochrones(&map);
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS))
    TRY(map_draw_front(&map, i, PAPER, THIN_LINE));
  TRY(map_draw_paths(&map));
  return map_save(&map);
}
