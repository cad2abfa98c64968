/* Pictures of the plane. */
#include "plot/raster.h"
#include "plot/results.h"

#include <inttypes.h>

enum { LONGEST_SIDE = 560, SHORTEST_SIDE = 100, MOST_FRONTS = 41, TITLE_ROOM = 96 };
enum { LEAST_PIXELS_PER_CELL = 16 }; /* for its edges to be drawn */

#define GROUND 0xe8e8e8
#define CASING 0x707070 /* round a coloured line, so that a pale one shows */
#define THIN_LINE 0.6
#define THICK_LINE 1.8
#define FRONT_MARGIN 0.05 /* of a picture without a mesh */

typedef struct {
  const Results *results;
  Frame frame;
  Axis scale; /* of the colour bar, if it has a label */
  ArrayName array;
  char title[TITLE_ROOM];
} Map;

/* Both axes have the same scale, unless the picture would be a mere strip. */
static Status open_map(Pool *pool, const char *path, Bounds bounds, double margin, Map *map) {
  Frame *frame = &map->frame;
  *frame = (Frame){.title = map->title,
                   .x = {"x", false, bounds.low.x, bounds.high.x},
                   .y = {"y", false, bounds.low.y, bounds.high.y}};
  axis_settle(&frame->x, margin);
  axis_settle(&frame->y, margin);
  const Point extent = {frame->x.high - frame->x.low, frame->y.high - frame->y.low};
  const double zoom = LONGEST_SIDE / fmax(extent.x, extent.y);
  frame->size = (Point){fmax(round(zoom * extent.x), SHORTEST_SIDE),
                        fmax(round(zoom * extent.y), SHORTEST_SIDE)};
  if (map->scale.label) {
    axis_settle(&map->scale, 0);
    frame->key_width = frame_colour_bar_width(frame, &map->scale);
  }
  return frame_open(pool, path, frame);
}

static Status save_map(const Map *map) {
  frame_close(&map->frame);
  if (map->scale.label) frame_draw_colour_bar(&map->frame, &map->scale);
  return canvas_save(map->frame.canvas);
}

/* ---- Fronts ---- */

typedef struct {
  size_t count;
  const double *line, *x, *y;
} Front;

static Status read_front(Pool *pool, const Timeline *fronts, int64_t entry, Front *front) {
  char *path;
  Columns columns;
  TRY(series_path(pool, fronts->folder, fronts->series, entry, &path));
  TRY(columns_read(pool, path, &columns));
  front->count = columns.rows;
  TRY(columns_require(&columns, "line", &front->line));
  TRY(columns_require(&columns, "x", &front->x));
  return columns_require(&columns, "y", &front->y);
}

static Status draw_front(const Map *map, int64_t entry, Colour colour, double width) {
  SCRATCH(scratch);
  const Canvas *canvas = map->frame.canvas;
  Front front;
  TRY(read_front(&scratch, &map->results->fronts, entry, &front));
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
    Front front;
    TRY(read_front(&scratch, fronts, i, &front));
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
  TRY(open_map(&scratch, path, bounds, has_mesh ? 0 : FRONT_MARGIN, &map));
  if (has_mesh) TRY(raster_paint(&map.frame, &results->last, paint_ground, NULL));
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS)) {
    const Colour colour = colour_of_fraction(axis_fraction(&map.scale, fronts->times[i]));
    TRY(draw_front(&map, i, CASING, THICK_LINE + THIN_LINE));
    TRY(draw_front(&map, i, colour, THICK_LINE));
  }
  return save_map(&map);
}

/* ---- Values ---- */

static Colour paint_value(const void *context, int64_t cell, Point place) {
  const Map *map = context;
  double values[MAX_NODES];
  snapshot_values(&map->results->last, map->array, cell, values);
  const double value = snapshot_interpolate(&map->results->last, values, place);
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
  TRY(open_map(pool, path, map->results->last.bounds, 0, map));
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
    TRY(draw_front(&map, fronts->count - 1, PAPER, THICK_LINE));
  return save_map(&map);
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
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS))
    TRY(draw_front(&map, i, PAPER, THIN_LINE));
  return save_map(&map);
}

/* ---- The mesh ---- */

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
  TRY(open_map(&scratch, path, snapshot->bounds, 0, &map));
  TRY(raster_paint(&map.frame, snapshot, paint_rank, snapshot));
  if ((double)snapshot->cells * LEAST_PIXELS_PER_CELL <= map.frame.size.x * map.frame.size.y)
    draw_edges(&map.frame, snapshot);
  return save_map(&map);
}
