/* Two axes on a canvas, with a title above and room for a key on the right. */
#ifndef HJDG_PLOT_FRAME_H
#define HJDG_PLOT_FRAME_H

#include "plot/axis.h"
#include "plot/canvas.h"

typedef struct {
  const char *title;
  Axis x, y;  /* settled */
  Point size; /* of the area inside the axes, in whole pixels */
  double key_width;
  bool grid, y_down;

  /* Set by frame_open. */
  Canvas *canvas;
  Bounds area;
} Frame;

/* About the width of a text, for laying out a picture before there is a canvas to measure on. */
double frame_text_room(const char *text);

/* Opens a canvas that fits the frame. Until frame_close, drawing is clipped to the area. */
Status frame_open(Pool *pool, const char *path, Frame *frame);

/* Draws the axes and the title. */
void frame_close(const Frame *frame);

/* The pixel of a pair of values; not finite if an axis cannot show its value. */
Point frame_pixel(const Frame *frame, Point values);

/* The room that a colour bar needs as the key, and the bar itself. */
double frame_colour_bar_width(const Frame *frame, const Axis *scale);
void frame_draw_colour_bar(const Frame *frame, const Axis *scale);

#endif
