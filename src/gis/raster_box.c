#include "gis/raster_box.h"

#include "gis/raster_source.h"

#include <math.h>

/* In pixels: round-off, by which an edge of the box may miss that of a pixel. */
static const double SLACK = 1e-6;

enum { SIDES = 4, POINTS_PER_SIDE = 17 };

/* x and y from and to, in pixels from the lower left corner. */
typedef struct {
  double from[2], to[2];
} Span;

static double in_pixels(const Raster *grid, Point point, int axis) {
  return axis ? (point.y - grid->low.y) / grid->pixel.y : (point.x - grid->low.x) / grid->pixel.x;
}

static Status trace_sides(const RasterSource *source, DataFile file,
                          Point sides[SIDES][POINTS_PER_SIDE]) {
  const PixelFrame *frame = &source->frame;
  for (int side = 0; side < SIDES; side++)
    for (int i = 0; i < POINTS_PER_SIDE; i++) {
      const double along = (double)i / (POINTS_PER_SIDE - 1), end = side % 2;
      sides[side][i] = frame_point(frame, (double)frame->columns * (side < 2 ? end : along),
                                   (double)frame->rows * (side < 2 ? along : end));
    }
  if (!source->crs.wkt || !file.context->crs) return STATUS_OK;
  return crs_transform(file.path, source->crs.wkt, file.context->crs, SIDES * POINTS_PER_SIDE,
                       sides[0]);
}

/* A raster that was turned leaves empty corners in its grid. Keeps to the inside of its four sides,
 * unless that would lose half of the grid. */
static Status avoid_corners(const RasterSource *source, DataFile file, Span *span) {
  Point sides[SIDES][POINTS_PER_SIDE];
  TRY(trace_sides(source, file, sides));
  Span inner = *span;
  for (int side = 0; side < SIDES; side++) {
    const int axis = side / 2;
    const bool lower =
        in_pixels(&source->grid, sides[side][POINTS_PER_SIDE / 2], axis) < span->to[axis] / 2;
    for (int i = 0; i < POINTS_PER_SIDE; i++) {
      const double at = in_pixels(&source->grid, sides[side][i], axis);
      if (lower) inner.from[axis] = fmax(inner.from[axis], ceil(at - SLACK));
      if (!lower) inner.to[axis] = fmin(inner.to[axis], floor(at + SLACK));
    }
  }
  const double width = inner.to[0] - inner.from[0], height = inner.to[1] - inner.from[1];
  if (width > 0 && 2 * width * height > span->to[0] * span->to[1]) *span = inner;
  return STATUS_OK;
}

static Status crop(const Raster *grid, const CaseMesh *mesh, Span *span) {
  const Point far = {grid->low.x + (double)grid->columns * grid->pixel.x,
                     grid->low.y + (double)grid->rows * grid->pixel.y};
  for (int axis = 0; axis < 2; axis++) {
    span->from[axis] = fmax(span->from[axis], floor(in_pixels(grid, mesh->low, axis) + SLACK));
    span->to[axis] = fmin(span->to[axis], ceil(in_pixels(grid, mesh->high, axis) - SLACK));
    if (span->from[axis] >= span->to[axis])
      FAIL(
          STATUS_INPUT,
          "%s: covers [%.10g, %.10g, %.10g, %.10g], which `box` misses; move the box, or remove it",
          mesh->raster.file.path, grid->low.x, far.x, grid->low.y, far.y);
  }
  return STATUS_OK;
}

Status raster_box(CaseMesh *mesh) {
  SCRATCH(scratch);
  RasterSource source;
  TRY(raster_source_open(&scratch, &(RasterFile){.file = mesh->raster.file}, &source));
  const Raster *grid = &source.grid;
  Span span = {.to = {(double)grid->columns, (double)grid->rows}};
  if (source.resampled) TRY(avoid_corners(&source, mesh->raster.file, &span));
  if (mesh->raster.has_box && source.placed) TRY(crop(grid, mesh, &span));
  if (!mesh->raster.has_box || source.placed) {
    mesh->low = (Point){grid->low.x + span.from[0] * grid->pixel.x,
                        grid->low.y + span.from[1] * grid->pixel.y};
    mesh->high =
        (Point){grid->low.x + span.to[0] * grid->pixel.x, grid->low.y + span.to[1] * grid->pixel.y};
  }
  for (int axis = 0; axis < 2; axis++)
    if (mesh->cells[axis] == 0) mesh->cells[axis] = (int64_t)(span.to[axis] - span.from[axis]);
  return STATUS_OK;
}
