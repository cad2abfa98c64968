/* Isochrones and optimal paths, over a map. */
#include "plot/map.h"

enum { ISOCHRONES = 14 }; /* at most about so many */
enum { MOST_STEPS = 64 }; /* along a side of a cell */

#define STEP_IN_PIXELS 4.0
#define PATH_RED 0xe8382b
#define DOT_RADIUS 2.0

typedef struct {
  Point pixel;
  double level; /* the fraction of the colour bar, or NAN */
} Sample;

static void cut_triangle(const Canvas *canvas, const Ticks *levels, const Sample corners[3]) {
  if (isnan(corners[0].level + corners[1].level + corners[2].level)) return;
  for (const double *level = levels->fraction; level < levels->fraction + levels->count; level++) {
    Point ends[2];
    int count = 0;
    for (int i = 0; i < 3; i++) {
      const Sample from = corners[i], to = corners[(i + 1) % 3];
      if ((from.level < *level) == (to.level < *level)) continue;
      const double share = (*level - from.level) / (to.level - from.level);
      ends[count++] = point_between(from.pixel, to.pixel, share);
    }
    if (count == 2 && *level > 0) canvas_add_line(canvas, ends[0], ends[1]);
  }
}

/* Samples the cell row by row, a few pixels apart. */
static void cut_cell(const Map *map, const Ticks *levels, int64_t cell) {
  const Snapshot *snapshot = &map->results->last;
  const Lagrange *lagrange = &snapshot->lagrange;
  const bool triangle = lagrange->shape == SHAPE_TRIANGLE;
  const Point origin = frame_pixel(&map->frame, snapshot_node(snapshot, cell, 0));
  const Point right = frame_pixel(&map->frame, snapshot_node(snapshot, cell, 1));
  const Point top = frame_pixel(&map->frame, snapshot_node(snapshot, cell, triangle ? 2 : 3));
  const double size = fmax(point_distance(origin, right), point_distance(origin, top));
  const int steps = (int)fmin(1 + size / STEP_IN_PIXELS, MOST_STEPS);
  double values[MAX_NODES];
  Sample rows[2][MOST_STEPS + 1];
  snapshot_values(snapshot, ARRAY_ARRIVAL, cell, values);
  for (int j = 0; j <= steps; j++) {
    Sample *row = rows[j % 2];
    const Sample *below = rows[!(j % 2)];
    const int last = triangle ? steps - j : steps;
    for (int i = 0; i <= last; i++) {
      const Point at = {(double)i / steps, (double)j / steps};
      const double time = snapshot_interpolate(
          snapshot, values, (Point){at.x * lagrange->order, at.y * lagrange->order});
      const Point rise = point_difference(point_between(origin, top, at.y), origin);
      row[i] = (Sample){point_sum(point_between(origin, right, at.x), rise),
                        axis_fraction(&map->scale, time)};
      if (j > 0 && i < steps)
        cut_triangle(map->frame.canvas, levels, (Sample[]){below[i], below[i + 1], row[i]});
      if (j > 0 && i > 0)
        cut_triangle(map->frame.canvas, levels, (Sample[]){row[i - 1], below[i], row[i]});
    }
  }
}

void map_draw_isochrones(const Map *map) {
  const Ticks levels = axis_ticks(&map->scale, ISOCHRONES);
  for (int64_t cell = 0; cell < map->results->last.cells; cell++) cut_cell(map, &levels, cell);
  canvas_stroke(map->frame.canvas, PAPER, THIN_LINE);
}

/* At a periodic seam a path has two points with the same time. */
static void add_paths(const Map *map, size_t count, const double *const columns[]) {
  const double *path = columns[0], *time = columns[1], *x = columns[2], *y = columns[3];
  cairo_t *pen = map->frame.canvas->pen;
  for (size_t i = 0; i < count; i++) {
    const Point pixel = frame_pixel(&map->frame, (Point){x[i], y[i]});
    const bool shown = point_distance(pixel, map->frame.area.low) < 2 * LONGEST_SIDE;
    if (!shown || i == 0 || path[i] != path[i - 1] || time[i] == time[i - 1])
      cairo_new_sub_path(pen);
    if (shown) cairo_line_to(pen, pixel.x, pixel.y);
    if (!shown || (i + 1 < count && path[i + 1] == path[i])) continue;
    cairo_new_sub_path(pen);
    cairo_arc(pen, pixel.x, pixel.y, DOT_RADIUS, 0, 2 * M_PI);
  }
}

Status map_draw_paths(const Map *map) {
  static const char *const names[] = {"path", "t", "x", "y"};
  const Columns *paths = &map->results->paths;
  const double *columns[COUNT_OF(names)];
  if (paths->rows == 0) return STATUS_OK;
  for (int i = 0; i < COUNT_OF(names); i++) TRY(columns_require(paths, names[i], columns + i));
  add_paths(map, paths->rows, columns);
  canvas_stroke(map->frame.canvas, PATH_RED, THICK_LINE);
  return STATUS_OK;
}
