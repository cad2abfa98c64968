#include "plot/frame.h"

#include <string.h>

enum { GAP = 8, TICK_LENGTH = 5, TITLE_SIZE = 17, LINE_ROOM = FONT_SIZE + 2 * GAP };
enum { TICK_SPACING = 52, BAR_GAP = 20, BAR_WIDTH = 18 };

#define CHARACTER_WIDTH (0.64 * FONT_SIZE)

double frame_text_room(const char *text) {
  return text ? ceil(CHARACTER_WIDTH * (double)strlen(text)) : 0;
}

static double widest_text(const Ticks *ticks) {
  double widest = 0;
  for (int i = 0; i < ticks->count; i++)
    widest = fmax(widest, frame_text_room(ticks->text[i].text));
  return widest;
}

static Ticks upright_ticks(const Frame *frame, const Axis *axis) {
  Ticks ticks = axis_ticks(axis, frame->size.y / TICK_SPACING);
  for (int i = 0; frame->y_down && axis == &frame->y && i < ticks.count; i++)
    ticks.fraction[i] = 1 - ticks.fraction[i];
  return ticks;
}

/* Long numbers, such as map coordinates, stand further apart. */
static Ticks level_ticks(const Frame *frame) {
  const Ticks densest = axis_ticks(&frame->x, frame->size.x / TICK_SPACING);
  const Ticks ticks =
      axis_ticks(&frame->x, frame->size.x / fmax(TICK_SPACING, widest_text(&densest) + 3 * GAP));
  return ticks_spaced(ticks, (widest_text(&ticks) + GAP) / frame->size.x);
}

/* The room for an upright axis: ticks, numbers and label. */
static double upright_room(const Frame *frame, const Axis *axis) {
  const Ticks ticks = upright_ticks(frame, axis);
  return TICK_LENGTH + GAP + widest_text(&ticks) + LINE_ROOM;
}

/* Lines lie on the middle of a pixel, to be sharp. */
static double pixel_between(double from, double to, double fraction) {
  return floor(from + fraction * (to - from)) + 0.5;
}

static void draw_grid(const Frame *frame) {
  const Bounds area = frame->area;
  const Ticks level = level_ticks(frame), upright = upright_ticks(frame, &frame->y);
  for (int i = 0; i < level.count; i++) {
    const double x = pixel_between(area.low.x, area.high.x, level.fraction[i]);
    canvas_add_line(frame->canvas, (Point){x, area.low.y}, (Point){x, area.high.y});
  }
  for (int i = 0; i < upright.count; i++) {
    const double y = pixel_between(area.high.y, area.low.y, upright.fraction[i]);
    canvas_add_line(frame->canvas, (Point){area.low.x, y}, (Point){area.high.x, y});
  }
  canvas_stroke(frame->canvas, GRID_GREY, 1);
}

Status frame_open(Pool *pool, const char *path, Frame *frame) {
  const Ticks level = level_ticks(frame);
  const double title_overhang =
      ceil((frame_text_room(frame->title) * TITLE_SIZE / FONT_SIZE - frame->size.x) / 2);
  const double overhang = fmax(widest_text(&level) / 2, title_overhang);
  const Point corner = {GAP + ceil(fmax(upright_room(frame, &frame->y), overhang)),
                        LINE_ROOM + 2 * GAP};
  frame->area = (Bounds){corner, point_sum(corner, frame->size)};
  const Point beyond = {GAP + fmax(frame->key_width, overhang), 2 * LINE_ROOM};
  TRY(canvas_open(pool, path, point_sum(frame->area.high, beyond), &frame->canvas));
  if (frame->grid) draw_grid(frame);
  canvas_add_box(frame->canvas, frame->area);
  cairo_clip(frame->canvas->pen);
  return STATUS_OK;
}

/* `side` is -1 to mark the axis on the left of `x`, and 1 on its right. */
static void draw_upright_axis(const Frame *frame, const Axis *axis, double x, int side) {
  const Canvas *canvas = frame->canvas;
  const Bounds area = frame->area;
  const Ticks ticks = upright_ticks(frame, axis);
  for (int i = 0; i < ticks.count; i++) {
    const double y = pixel_between(area.high.y, area.low.y, ticks.fraction[i]);
    canvas_add_line(canvas, (Point){x, y}, (Point){x + side * TICK_LENGTH, y});
    canvas_stroke(canvas, INK, 1);
    canvas_text(canvas, (Point){x + side * GAP, y}, side < 0 ? ALIGN_RIGHT : ALIGN_LEFT,
                ticks.text[i].text);
  }
  const Point label = {x + side * (upright_room(frame, axis) - LINE_ROOM / 2.0),
                       point_middle(area.low, area.high).y};
  canvas_text_upright(canvas, label, axis->label);
}

static void draw_level_axis(const Frame *frame) {
  const Canvas *canvas = frame->canvas;
  const Bounds area = frame->area;
  const Ticks ticks = level_ticks(frame);
  const double y = area.high.y, numbers = y + TICK_LENGTH + FONT_SIZE;
  for (int i = 0; i < ticks.count; i++) {
    const double x = pixel_between(area.low.x, area.high.x, ticks.fraction[i]);
    canvas_add_line(canvas, (Point){x, y}, (Point){x, y + TICK_LENGTH});
    canvas_stroke(canvas, INK, 1);
    canvas_text(canvas, (Point){x, numbers}, ALIGN_CENTRE, ticks.text[i].text);
  }
  canvas_text(canvas, (Point){point_middle(area.low, area.high).x, numbers + FONT_SIZE + GAP},
              ALIGN_CENTRE, frame->x.label);
}

static void draw_outline(const Canvas *canvas, Bounds box) {
  const Point half = {0.5, 0.5};
  canvas_add_box(canvas, (Bounds){point_sum(box.low, half), point_sum(box.high, half)});
  canvas_stroke(canvas, INK, 1);
}

void frame_close(const Frame *frame) {
  const Canvas *canvas = frame->canvas;
  const Bounds area = frame->area;
  cairo_reset_clip(canvas->pen);
  draw_outline(canvas, area);
  draw_level_axis(frame);
  draw_upright_axis(frame, &frame->y, area.low.x, -1);
  cairo_set_font_size(canvas->pen, TITLE_SIZE);
  canvas_text(canvas, (Point){point_middle(area.low, area.high).x, area.low.y / 2}, ALIGN_CENTRE,
              frame->title);
  cairo_set_font_size(canvas->pen, FONT_SIZE);
}

Point frame_pixel(const Frame *frame, Point values) {
  const double up = axis_fraction(&frame->y, values.y);
  return (Point){frame->area.low.x + frame->size.x * axis_fraction(&frame->x, values.x),
                 frame->area.high.y - frame->size.y * (frame->y_down ? 1 - up : up)};
}

double frame_colour_bar_width(const Frame *frame, const Axis *scale) {
  return BAR_GAP + BAR_WIDTH + upright_room(frame, scale);
}

void frame_draw_colour_bar(const Frame *frame, const Axis *scale) {
  const Canvas *canvas = frame->canvas;
  const double left = frame->area.high.x + BAR_GAP, right = left + BAR_WIDTH;
  const Bounds bar = {{left, frame->area.low.y}, {right, frame->area.high.y}};
  /* From the bottom up, each row of pixels paints over all those above it: no seams show. */
  for (int row = 0; row < frame->size.y; row++) {
    canvas_add_box(canvas, (Bounds){bar.low, {right, bar.high.y - row}});
    canvas_set_colour(canvas, colour_of_fraction((row + 0.5) / frame->size.y));
    cairo_fill(canvas->pen);
  }
  draw_outline(canvas, bar);
  draw_upright_axis(frame, scale, right, 1);
}
