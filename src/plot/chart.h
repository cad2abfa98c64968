/* A chart of curves, as PNG or SVG. Not collective. */
#ifndef HJDG_PLOT_CHART_H
#define HJDG_PLOT_CHART_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char *label;
  bool logarithmic;
} ChartAxis;

/* A point that is not finite, or not positive on a logarithmic axis, is a gap in the curve. */
typedef struct {
  const char *name; /* for the legend; NULL to leave it out */
  size_t count;
  const double *x, *y;
  bool dashed;
} ChartSeries;

/* Texts are UTF-8, or NULL. */
typedef struct {
  const char *title;
  ChartAxis x, y;
  int series_count;
  const ChartSeries *series;
  bool markers; /* on the points of the curves that are not dashed */
  bool ordered; /* the series are a sequence, and their colours run through the colour map */
} Chart;

/* Fails, as bad input, unless `path` ends in .png or .svg and this build can draw. */
Status picture_check(const char *path);

Status chart_write(const Chart *chart, const char *path);

#endif
