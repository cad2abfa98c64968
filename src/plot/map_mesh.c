/* The cells of a mesh in the plane, coloured by rank. */
#include "plot/map.h"

#include <inttypes.h>

enum { LEAST_PIXELS_PER_CELL = 16 }; /* for its edges to be drawn */

static Colour paint_rank(const void *snapshot, int64_t cell, Point place) {
  static const double paleness[] = {0.5, 0.75, 0.25};
  const unsigned rank = snapshot_rank(snapshot, cell);
  (void)place;
  return colour_mix(colour_of_index((int)rank), PAPER, paleness[rank % COUNT_OF(paleness)]);
}

static void draw_edges(const Frame *frame, const Snapshot *snapshot) {
  cairo_t *pen = frame->canvas->pen;
  for (int64_t cell = 0; cell < snapshot->cells; cell++) {
    for (int corner = 0; corner < shape_faces(snapshot->lagrange.shape); corner++) {
      const Point pixel = frame_pixel(frame, snapshot_node(snapshot, cell, corner));
      cairo_line_to(pen, pixel.x, pixel.y);
    }
    cairo_close_path(pen);
    cairo_new_sub_path(pen);
  }
  canvas_stroke(frame->canvas, INK, THIN_LINE);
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
    draw_edges(&map.frame, snapshot);
  return map_save(&map);
}
