/* Fronts in the plane. */
#include "plot/map.h"

#define GROUND 0xe8e8e8
#define CASING 0x707070   /* round a coloured line, so that a pale one shows */
#define FRONT_MARGIN 0.05 /* of a picture without a mesh */

Status map_draw_front(const Map *map, int64_t entry, Colour colour, double width) {
  SCRATCH(scratch);
  const Canvas *canvas = map->frame.canvas;
  FrontTable front;
  TRY(front_table_read(&scratch, &map->results->fronts, entry, &front));
  for (size_t i = 0; i < front.count; i++) {
    const Point pixel = frame_pixel(&map->frame, (Point){front.x[i], front.y[i]});
    const bool shown = point_distance(pixel, map->frame.area.low) < 2 * LONGEST_SIDE;
    if (!shown || (i > 0 && front.line[i] != front.line[i - 1])) cairo_new_sub_path(canvas->pen);
    if (shown) cairo_line_to(canvas->pen, pixel.x, pixel.y);
  }
  canvas_stroke(canvas, colour, width);
  return STATUS_OK;
}

static Status bound_fronts(const Timeline *fronts, Bounds *bounds) {
  Axis x = axis_create("x", false), y = axis_create("y", false);
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS)) {
    SCRATCH(scratch);
    FrontTable front;
    TRY(front_table_read(&scratch, fronts, i, &front));
    for (size_t j = 0; j < front.count; j++) {
      axis_include(&x, front.x[j]);
      axis_include(&y, front.y[j]);
    }
  }
  *bounds = (Bounds){{x.low, y.low}, {x.high, y.high}};
  return STATUS_OK;
}

static Colour paint_ground(const void *context, int64_t cell, Point place) {
  (void)context, (void)cell, (void)place;
  return GROUND;
}

Status draw_fronts_map(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Timeline *fronts = &results->fronts;
  const bool has_mesh = results->last.cells > 0;
  const double time = timeline_last(fronts);
  Map map = {results, .scale = {fronts->count > 1 ? "t" : NULL, false, 0, time}};
  snprintf(map.title, sizeof map.title, "The front %s t = %g", map.scale.label ? "up to" : "at",
           time);
  Bounds bounds = results->last.bounds;
  if (!has_mesh) TRY(bound_fronts(fronts, &bounds));
  TRY(map_open(&scratch, path, bounds, has_mesh ? 0 : FRONT_MARGIN, &map));
  if (has_mesh) TRY(raster_paint(&map.frame, &results->last, paint_ground, NULL));
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS)) {
    const Colour colour = colour_of_fraction(axis_fraction(&map.scale, fronts->times[i]));
    TRY(map_draw_front(&map, i, CASING, THICK_LINE + THIN_LINE));
    TRY(map_draw_front(&map, i, colour, THICK_LINE));
  }
  TRY(map_draw_paths(&map));
  return map_save(&map);
}
