#include "plot/raster.h"

/* Samples along each side of a pixel. */
enum { OVERSAMPLING = 2 };

#define OPAQUE 0xff000000U
#define SLACK 1e-6 /* of a cell, so that no sample falls between two */

typedef struct {
  const Frame *frame;
  const Snapshot *snapshot;
  Painter *paint;
  const void *context;
  int width, height, stride; /* in samples */
  uint32_t *samples;
} Raster;

/* In samples, whose middles have whole coordinates. */
static Point corner_position(const Raster *raster, int64_t cell, int corner) {
  const Point pixel = frame_pixel(raster->frame, snapshot_node(raster->snapshot, cell, corner));
  const Point inside = point_difference(pixel, raster->frame->area.low);
  return (Point){OVERSAMPLING * inside.x - 0.5, OVERSAMPLING * inside.y - 0.5};
}

static bool holds(Shape shape, Point reference) {
  const double reach =
      shape == SHAPE_TRIANGLE ? reference.x + reference.y : fmax(reference.x, reference.y);
  return reference.x >= -SLACK && reference.y >= -SLACK && reach <= 1 + SLACK;
}

static void paint_cell(const Raster *raster, int64_t cell) {
  const Lagrange *lagrange = &raster->snapshot->lagrange;
  const int faces = shape_faces(lagrange->shape);
  Point corners[MAX_FACES] = {0};
  for (int i = 0; i < faces; i++) corners[i] = corner_position(raster, cell, i);
  const Bounds box = bounds_of(corners, faces);
  const Point first = point_difference(corners[1], corners[0]);
  const Point last = point_difference(corners[faces - 1], corners[0]);
  const double inverse = 1 / point_cross(first, last);
  const double right = fmin(box.high.x + SLACK, raster->width - 1);
  const double bottom = fmin(box.high.y + SLACK, raster->height - 1);
  for (int y = (int)fmax(ceil(box.low.y - SLACK), 0); y <= bottom; y++)
    for (int x = (int)fmax(ceil(box.low.x - SLACK), 0); x <= right; x++) {
      const Point offset = point_difference((Point){x, y}, corners[0]);
      const Point reference = {point_cross(offset, last) * inverse,
                               point_cross(first, offset) * inverse};
      if (!holds(lagrange->shape, reference)) continue;
      const Point place = {reference.x * lagrange->order, reference.y * lagrange->order};
      raster->samples[y * raster->stride + x] =
          OPAQUE | raster->paint(raster->context, cell, place);
    }
}

static void destroy_surface(void *surface) { cairo_surface_destroy(surface); }

Status raster_paint(const Frame *frame, const Snapshot *snapshot, Painter *paint,
                    const void *context) {
  SCRATCH(scratch);
  Raster raster = {frame,
                   snapshot,
                   paint,
                   context,
                   .width = OVERSAMPLING * (int)frame->size.x,
                   .height = OVERSAMPLING * (int)frame->size.y};
  cairo_surface_t *image =
      cairo_image_surface_create(CAIRO_FORMAT_ARGB32, raster.width, raster.height);
  TRY(pool_defer(&scratch, destroy_surface, image));
  raster.samples = (uint32_t *)cairo_image_surface_get_data(image);
  if (!raster.samples) FAIL(STATUS_SYSTEM, "%s: out of memory", frame->canvas->path);
  raster.stride = cairo_image_surface_get_stride(image) / (int)sizeof *raster.samples;
  for (int64_t cell = 0; cell < snapshot->cells; cell++) paint_cell(&raster, cell);
  cairo_surface_mark_dirty(image);

  cairo_t *pen = frame->canvas->pen;
  cairo_save(pen);
  cairo_translate(pen, frame->area.low.x, frame->area.low.y);
  cairo_scale(pen, 1.0 / OVERSAMPLING, 1.0 / OVERSAMPLING);
  cairo_set_source_surface(pen, image, 0, 0);
  cairo_paint(pen);
  cairo_restore(pen);
  return STATUS_OK;
}
