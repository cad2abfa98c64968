#include "plot/chart.h"

#include "plot/frame.h"

enum { WIDTH = 620, HEIGHT = 420, KEY_GAP = 12, KEY_SAMPLE = 28, KEY_ROW = 22 };

#define MARGIN 0.04 /* of an axis's range */
#define CURVE_WIDTH 1.8
#define MARKER_RADIUS 3.5
#define PALEST_CURVE 0.9 /* in the colour map, whose end is too faint on white */

static Frame fit_frame(const Chart *chart) {
  Frame frame = {.title = chart->title,
                 .x = axis_create(chart->x.label, chart->x.logarithmic),
                 .y = axis_create(chart->y.label, chart->y.logarithmic),
                 .size = {WIDTH, HEIGHT},
                 .grid = true};
  for (int i = 0; i < chart->series_count; i++) {
    const ChartSeries *series = chart->series + i;
    for (size_t j = 0; j < series->count; j++) {
      axis_include(&frame.x, series->x[j]);
      axis_include(&frame.y, series->y[j]);
    }
    if (series->name)
      frame.key_width =
          fmax(frame.key_width, 2 * KEY_GAP + KEY_SAMPLE + frame_text_room(series->name));
  }
  axis_settle(&frame.x, MARGIN);
  axis_settle(&frame.y, MARGIN);
  return frame;
}

static Colour series_colour(const Chart *chart, int index) {
  if (!chart->ordered) return colour_of_index(index);
  return colour_of_fraction(PALEST_CURVE * index / fmax(chart->series_count - 1, 1));
}

static void stroke_series(const Canvas *canvas, const Chart *chart, int index) {
  static const double dashes[] = {6, 4};
  cairo_set_dash(canvas->pen, dashes, chart->series[index].dashed ? COUNT_OF(dashes) : 0, 0);
  canvas_stroke(canvas, series_colour(chart, index), CURVE_WIDTH);
  cairo_set_dash(canvas->pen, NULL, 0, 0);
}

/* Not finite in a gap, and before or after the series. */
static Point series_pixel(const Frame *frame, const ChartSeries *series, size_t point) {
  if (point >= series->count) return (Point){NAN, NAN};
  return frame_pixel(frame, (Point){series->x[point], series->y[point]});
}

static bool is_shown(const Frame *frame, const ChartSeries *series, size_t point) {
  const Point pixel = series_pixel(frame, series, point);
  return isfinite(pixel.x) && isfinite(pixel.y);
}

static bool is_empty(const Frame *frame, const Chart *chart) {
  for (int i = 0; i < chart->series_count; i++)
    for (size_t j = 0; j < chart->series[i].count; j++)
      if (is_shown(frame, chart->series + i, j)) return false;
  return true;
}

static void draw_series(const Frame *frame, const Chart *chart, int index) {
  const ChartSeries *series = chart->series + index;
  cairo_t *pen = frame->canvas->pen;
  for (size_t i = 0; i < series->count; i++) {
    const Point pixel = series_pixel(frame, series, i);
    if (is_shown(frame, series, i))
      cairo_line_to(pen, pixel.x, pixel.y);
    else
      cairo_new_sub_path(pen);
  }
  stroke_series(frame->canvas, chart, index);
  for (size_t i = 0; i < series->count; i++) {
    const bool alone = !is_shown(frame, series, i - 1) && !is_shown(frame, series, i + 1);
    if (!is_shown(frame, series, i) || !(alone || (chart->markers && !series->dashed))) continue;
    const Point pixel = series_pixel(frame, series, i);
    cairo_arc(pen, pixel.x, pixel.y, MARKER_RADIUS, 0, 2 * M_PI);
    cairo_fill(pen);
  }
}

static void draw_legend(const Frame *frame, const Chart *chart) {
  const double left = frame->area.high.x + KEY_GAP, right = left + KEY_SAMPLE;
  double y = frame->area.low.y + KEY_ROW / 2.0;
  for (int i = 0; i < chart->series_count; i++) {
    if (!chart->series[i].name) continue;
    canvas_add_line(frame->canvas, (Point){left, y}, (Point){right, y});
    stroke_series(frame->canvas, chart, i);
    canvas_text(frame->canvas, (Point){right + KEY_GAP / 2.0, y}, ALIGN_LEFT,
                chart->series[i].name);
    y += KEY_ROW;
  }
}

Status chart_write(const Chart *chart, const char *path) {
  SCRATCH(scratch);
  Frame frame = fit_frame(chart);
  TRY(frame_open(&scratch, path, &frame));
  for (int i = 0; i < chart->series_count; i++) draw_series(&frame, chart, i);
  if (is_empty(&frame, chart))
    canvas_text(frame.canvas, point_middle(frame.area.low, frame.area.high), ALIGN_CENTRE,
                chart->y.logarithmic ? "No values above 0" : "No values");
  frame_close(&frame);
  draw_legend(&frame, chart);
  return canvas_save(frame.canvas);
}
