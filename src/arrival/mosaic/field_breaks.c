#include "arrival/mosaic/field_breaks.h"

#include "space/raster_field.h"
#include "space/segment_tree.h"

typedef struct {
  const Convex *shape;
  Point origin;
  double snap;
  CutLine *line;
} SegmentSearch;

/* Two cuts make a point a corner: each is square to the nearest edge. */
static bool cuts_through(const SegmentSearch *search, Point point) {
  const Convex *shape = search->shape;
  double least = INFINITY;
  for (int i = 0; i < shape->count; i++) {
    const Point edge = point_difference(convex_next(shape, i), shape->corner[i]);
    const Point offset = point_difference(point, shape->corner[i]);
    const double depth = point_cross(edge, offset) / point_length(edge);
    if (depth < -search->snap || point_length(offset) < 4 * search->snap) return false;
    if (depth < least) least = depth, *search->line = line_through(point, edge);
  }
  return true;
}

static bool passes_inside(void *context, Point from, Point to) {
  const SegmentSearch *search = context;
  const Point ends[2] = {point_difference(from, search->origin),
                         point_difference(to, search->origin)};
  if (squared_distance(from, to) == 0) return cuts_through(search, ends[0]);
  double shares[2] = {0, 1};
  for (int i = 0; i < search->shape->count; i++)
    clip_to_left(search->shape->corner[i], convex_next(search->shape, i), 2 * search->snap, ends,
                 shares);
  if (!(shares[0] < shares[1])) return false;
  *search->line = line_through(ends[0], point_left(point_difference(to, from)));
  return true;
}

/* A polygon's extent in pixels, along the columns and then the rows. Blended pixels are moved by a
 * half, so that their lines too have whole numbers. */
typedef struct {
  const RasterField *raster;
  double low[2], high[2];
  int64_t count[2];
  double least_kink;
} PixelWindow;

static double pixel_at(const PixelWindow *window, int axis, int64_t along, int64_t across) {
  const int64_t last = window->count[axis] - 1;
  along = along < 0 ? 0 : along > last ? last : along;
  return raster_tiles_pixel(&window->raster->tiles, axis ? along : across, axis ? across : along);
}

static bool breaks_at(const PixelWindow *window, int axis, int64_t line) {
  const bool nearest = window->raster->nearest;
  const int64_t first = (int64_t)clamp_to_pixels(window->low[!axis], window->count[!axis]);
  const int64_t last =
      (int64_t)clamp_to_pixels(window->high[!axis] + !nearest, window->count[!axis]);
  for (int64_t across = first; across <= last; across++) {
    const double before = pixel_at(window, axis, line - 1, across);
    const double own = pixel_at(window, axis, line, across);
    if (nearest ? fabs(own - before) > 0
                : fabs(before - 2 * own + pixel_at(window, axis, line + 1, across)) >
                      window->least_kink * fabs(own))
      return true;
  }
  return false;
}

/* Tries the lines from the middle outwards. */
static bool find_line(const PixelWindow *window, int axis, int64_t *line) {
  const double low = window->low[axis], high = window->high[axis];
  const int64_t count = window->count[axis];
  if (high < 0 || low > (double)count) return false;
  const int64_t first = low < 0 ? 0 : (int64_t)low + 1;
  const int64_t last = (int64_t)clamp_to_pixels(high, count);
  for (int64_t i = 0; i <= last - first; i++) {
    *line = (first + last) / 2 + (i % 2 ? (i + 1) / 2 : -i / 2);
    if (breaks_at(window, axis, *line)) return true;
  }
  return false;
}

static FieldBreak find_in_raster(const RasterField *raster, Point origin, Bounds box,
                                 double least_kink, int axes, CutLine *line) {
  const Raster *grid = &raster->tiles.grid;
  const Point low = in_pixels(grid, box.low), high = in_pixels(grid, box.high);
  const double shift = raster->nearest ? 0 : 0.5;
  const PixelWindow window = {raster,
                              {low.x - shift, high.y - shift},
                              {high.x - shift, low.y - shift},
                              {grid->columns, grid->rows},
                              least_kink};
  const int longer = axes == 2 && low.y - high.y > high.x - low.x;
  for (int i = 0; i < axes; i++) {
    const int axis = i ^ longer;
    double position = NAN;
    for (int64_t rim = 0; rim <= window.count[axis] && !isnan(raster->beyond);
         rim += window.count[axis])
      if (window.low[axis] + shift < (double)rim && (double)rim < window.high[axis] + shift)
        position = (double)rim;
    int64_t number;
    if (isnan(position) && find_line(&window, axis, &number)) position = (double)number + shift;
    if (isnan(position)) continue;
    const Point corner = point_difference(grid->low, origin);
    *line = axis
                ? (CutLine){{0, corner.y + ((double)grid->rows - position) * grid->pixel.y}, {0, 1}}
                : (CutLine){{corner.x + position * grid->pixel.x, 0}, {1, 0}};
    return raster->nearest ? BREAK_OF_PIXELS : BREAK_OF_BLEND;
  }
  return NO_BREAK;
}

FieldBreak field_break_find(const Branches *branches, const Convex *shape, double snap,
                            double least_kink, CutLine *line) {
  const int inputs = branches->program.input_count;
  if (inputs == 0 || branches->variables[inputs - 1] < VARIABLE_FIELD) return NO_BREAK;
  const Point origin = branches->origin, inset = {2 * snap, 2 * snap};
  const Bounds own = bounds_of(shape->corner, shape->count);
  Bounds box = {point_sum(origin, point_sum(own.low, inset)),
                point_sum(origin, point_difference(own.high, inset))};
  const Bounds wider = {point_sum(origin, point_difference(own.low, inset)),
                        point_sum(origin, point_sum(own.high, inset))};
  if (branches->on_interval) box.low.y = box.high.y = 0;
  for (int i = 0; i < inputs; i++) {
    const int field = (int)branches->variables[i] - VARIABLE_FIELD;
    const RasterField *raster = field >= 0 ? fields_raster(branches->fields, field) : NULL;
    const SegmentTree *segments = field >= 0 ? fields_segments(branches->fields, field) : NULL;
    const FieldBreak found =
        raster ? find_in_raster(raster, origin, box, least_kink, 2 - branches->on_interval, line)
               : NO_BREAK;
    if (found != NO_BREAK) return found;
    if (segments && !branches->on_interval &&
        segment_tree_find(segments, wider, passes_inside,
                          &(SegmentSearch){shape, origin, snap, line}))
      return BREAK_OF_PIXELS;
  }
  return NO_BREAK;
}
