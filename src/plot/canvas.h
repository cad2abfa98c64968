/* A Cairo surface that becomes a PNG or SVG file. Lengths are pixels, and y runs downwards. */
#ifndef HJDG_PLOT_CANVAS_H
#define HJDG_PLOT_CANVAS_H

#include "base/pool.h"
#include "mesh/geometry.h"
#include "plot/colour.h"

#include <cairo.h>
#include <stdio.h>

enum { FONT_SIZE = 14 };

typedef struct {
  cairo_t *pen;
  Point size;
  const char *path;
  FILE *stream; /* into `bytes` */
  char *bytes;
  size_t byte_count;
} Canvas;

/* The ending of `path` chooses the format. Nothing is written before canvas_save. */
Status canvas_open(Pool *pool, const char *path, Point size, Canvas **opened);
Status canvas_save(Canvas *canvas);

void canvas_set_colour(const Canvas *canvas, Colour colour);

/* Draws the pen's path, and clears it. */
void canvas_stroke(const Canvas *canvas, Colour colour, double width);

/* Add to the pen's path. */
void canvas_add_line(const Canvas *canvas, Point from, Point to);
void canvas_add_box(const Canvas *canvas, Bounds box);

/* The values count the halves of the text that lie before its position. */
typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Alignment;

/* The middle of the digits' height is at `at.y`. */
void canvas_text(const Canvas *canvas, Point at, Alignment alignment, const char *text);

/* Centred on `at`, and read from the bottom up. */
void canvas_text_upright(const Canvas *canvas, Point at, const char *text);

#endif
