#include "plot/canvas.h"

#include "base/file.h"
#include "plot/chart.h"

#include <cairo-svg.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define HALF_DIGIT_HEIGHT (0.36 * FONT_SIZE)

static bool has_ending(const char *path, const char *ending) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, ending) == 0;
}

Status picture_check(const char *path) {
  if (has_ending(path, ".png") || has_ending(path, ".svg")) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: cannot draw in this format; end the name with .png or .svg", path);
}

static cairo_status_t keep_bytes(void *stream, const unsigned char *bytes, unsigned count) {
  return fwrite(bytes, 1, count, stream) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static void release(void *resource) {
  const Canvas *canvas = resource;
  cairo_destroy(canvas->pen);
  fclose(canvas->stream);
  free(canvas->bytes);
}

Status canvas_open(Pool *pool, const char *path, Point size, Canvas **opened) {
  TRY(picture_check(path));
  Canvas *canvas;
  ALLOCATE(pool, canvas, 1);
  *canvas = (Canvas){.size = {ceil(size.x), ceil(size.y)}, .path = path};
  canvas->stream = open_memstream(&canvas->bytes, &canvas->byte_count);
  if (!canvas->stream) return file_write_failure(path, errno);
  size = canvas->size;
  cairo_surface_t *surface =
      has_ending(path, ".svg")
          ? cairo_svg_surface_create_for_stream(keep_bytes, canvas->stream, size.x, size.y)
          : cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)size.x, (int)size.y);
  canvas->pen = cairo_create(surface);
  cairo_surface_destroy(surface);
  TRY(pool_defer(pool, release, canvas));

  canvas_set_colour(canvas, PAPER);
  cairo_paint(canvas->pen);
  cairo_select_font_face(canvas->pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                         CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(canvas->pen, FONT_SIZE);
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_set_font_options(canvas->pen, options);
  cairo_font_options_destroy(options);
  cairo_set_line_join(canvas->pen, CAIRO_LINE_JOIN_ROUND);
  *opened = canvas;
  return STATUS_OK;
}

Status canvas_save(Canvas *canvas) {
  cairo_surface_t *surface = cairo_get_target(canvas->pen);
  cairo_status_t fault = cairo_status(canvas->pen);
  if (!fault && cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE)
    fault = cairo_surface_write_to_png_stream(surface, keep_bytes, canvas->stream);
  cairo_surface_finish(surface);
  if (!fault) fault = cairo_surface_status(surface);
  if (fault)
    FAIL(STATUS_SYSTEM, "%s: cannot draw: %s", canvas->path, cairo_status_to_string(fault));
  if (fflush(canvas->stream) != 0) return file_write_failure(canvas->path, errno);
  return file_replace(canvas->path, canvas->bytes, canvas->byte_count);
}

void canvas_set_colour(const Canvas *canvas, Colour colour) {
  const double full = UINT8_MAX;
  cairo_set_source_rgb(canvas->pen, colour_channel(colour, 2) / full,
                       colour_channel(colour, 1) / full, colour_channel(colour, 0) / full);
}

void canvas_stroke(const Canvas *canvas, Colour colour, double width) {
  canvas_set_colour(canvas, colour);
  cairo_set_line_width(canvas->pen, width);
  cairo_stroke(canvas->pen);
}

void canvas_add_line(const Canvas *canvas, Point from, Point to) {
  cairo_move_to(canvas->pen, from.x, from.y);
  cairo_line_to(canvas->pen, to.x, to.y);
}

void canvas_add_box(const Canvas *canvas, Bounds box) {
  cairo_rectangle(canvas->pen, box.low.x, box.low.y, box.high.x - box.low.x,
                  box.high.y - box.low.y);
}

static double text_width(const Canvas *canvas, const char *text) {
  cairo_text_extents_t extents;
  cairo_text_extents(canvas->pen, text, &extents);
  return extents.x_advance;
}

void canvas_text(const Canvas *canvas, Point at, Alignment alignment, const char *text) {
  canvas_set_colour(canvas, INK);
  cairo_move_to(canvas->pen, at.x - text_width(canvas, text) * alignment / 2,
                at.y + HALF_DIGIT_HEIGHT);
  cairo_show_text(canvas->pen, text);
  cairo_new_path(canvas->pen);
}

void canvas_text_upright(const Canvas *canvas, Point at, const char *text) {
  cairo_save(canvas->pen);
  cairo_translate(canvas->pen, at.x, at.y);
  cairo_rotate(canvas->pen, -M_PI_2);
  canvas_text(canvas, (Point){0, 0}, ALIGN_CENTRE, text);
  cairo_restore(canvas->pen);
}
