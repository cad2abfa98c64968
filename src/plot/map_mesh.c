/* The cells of a mesh in the plane, coloured by rank or by level. */
#include "plot/map.h"

#include <inttypes.h>

enum { LEAST_PIXELS_PER_CELL = 16 }; /* for its edges to be drawn */

static Colour paint_rank(const void *snapshot, int64_t cell, Point place) {
  static const double paleness[] = {0.5, 0.75, 0.25};
  const unsigned rank = snapshot_rank(snapshot, cell);
  (void)place;
  return colour_mix(colour_of_index((int)rank), PAPER, paleness[rank % COUNT_OF(paleness)]);
}

static double pixels_of(const Frame *frame, const Snapshot *snapshot, int64_t cell) {
  Point pixel[3];
  for (int i = 0; i < 3; i++) pixel[i] = frame_pixel(frame, snapshot_node(snapshot, cell, i));
  return fabs(twice_area(pixel[0], pixel[1], pixel[2])) / 2;
}

static void draw_edges(const Frame *frame, const Snapshot *snapshot, double least_pixels,
                       double width) {
  cairo_t *pen = frame->canvas->pen;
  for (int64_t cell = 0; cell < snapshot->cells; cell++) {
    if (pixels_of(frame, snapshot, cell) < least_pixels) continue;
    for (int corner = 0; corner < shape_faces(snapshot->lagrange.shape); corner++) {
      const Point pixel = frame_pixel(frame, snapshot_node(snapshot, cell, corner));
      cairo_line_to(pen, pixel.x, pixel.y);
    }
    cairo_close_path(pen);
    cairo_new_sub_path(pen);
  }
  canvas_stroke(frame->canvas, INK, width);
}

Status draw_mesh_map(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Snapshot *snapshot = &results->last;
  const int64_t ranks = (int64_t)snapshot_rank(snapshot, snapshot->cells - 1) + 1;
  Map map = {.results = results};
  snprintf(map.title, sizeof map.title, "%" PRId64 " cells on %" PRId64 " rank%s", snapshot->cells,
           ranks, ranks == 1 ? "" : "s");
  TRY(map_open(&scratch, path, snapshot->bounds, 0, &map));
  TRY(raster_paint(&map.frame, snapshot, paint_rank, snapshot));
  if ((double)snapshot->cells * LEAST_PIXELS_PER_CELL <= map.frame.size.x * map.frame.size.y)
    draw_edges(&map.frame, snapshot, 0, THIN_LINE);
  return map_save(&map);
}

static Colour paint_level(const void *context, int64_t cell, Point place) {
  const Map *map = context;
  (void)place;
  return colour_of_fraction(axis_fraction(&map->scale, snapshot_level(&map->results->last, cell)));
}

Status draw_levels_map(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Snapshot *snapshot = &results->last;
  Map map = {results, .scale = {"level", false, 0, 1}};
  for (int64_t cell = 0; cell < snapshot->cells; cell++)
    axis_include(&map.scale, snapshot_level(snapshot, cell));
  snprintf(map.title, sizeof map.title, "%" PRId64 " cells at t = %g", snapshot->cells,
           timeline_last(&results->snapshots));
  TRY(map_open(&scratch, path, snapshot->bounds, 0, &map));
  TRY(raster_paint(&map.frame, snapshot, paint_level, &map));
  draw_edges(&map.frame, snapshot, LEAST_PIXELS_PER_CELL / 2.0, THIN_LINE / 2);
  return map_save(&map);
}
