/* Pictures of an interval. */
#include "plot/chart.h"
#include "plot/results.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PROFILES = 11, LEAST_SAMPLES = 1000 };

static int compare_cells(const void *a, const void *b, void *snapshot) {
  const double left = snapshot_node(snapshot, *(const int64_t *)a, 0).x;
  const double right = snapshot_node(snapshot, *(const int64_t *)b, 0).x;
  return (left > right) - (left < right);
}

static Status sample_profile(Pool *pool, const Snapshot *snapshot, ArrayName array,
                             ChartSeries *series) {
  SCRATCH(scratch);
  const int order = snapshot->lagrange.order;
  const int steps = order * (1 + (int)(LEAST_SAMPLES / snapshot->cells));
  int64_t *cells;
  double *x, *y, values[MAX_NODES];
  ALLOCATE(&scratch, cells, snapshot->cells);
  ALLOCATE(pool, x, snapshot->cells * (steps + 1));
  ALLOCATE(pool, y, snapshot->cells * (steps + 1));
  for (int64_t i = 0; i < snapshot->cells; i++) cells[i] = i;
  qsort_r(cells, snapshot->cells, sizeof *cells, compare_cells, (void *)snapshot);
  *series = (ChartSeries){.x = x, .y = y};
  for (int64_t i = 0; i < snapshot->cells; i++) {
    const double left = snapshot_node(snapshot, cells[i], 0).x;
    const double right = snapshot_node(snapshot, cells[i], 1).x;
    if (array != ARRAY_LEVEL) snapshot_values(snapshot, array, cells[i], values);
    for (int step = 0; step <= steps; step++) {
      const double along = (double)step / steps;
      x[series->count] = left + along * (right - left);
      y[series->count++] = array == ARRAY_LEVEL
                               ? snapshot_level(snapshot, cells[i])
                               : snapshot_interpolate(snapshot, values, (Point){along * order, 0});
    }
  }
  return STATUS_OK;
}

static Status read_profile(Pool *pool, const Timeline *snapshots, int64_t entry,
                           ChartSeries *series) {
  SCRATCH(scratch);
  char *path, *name;
  Snapshot snapshot;
  TRY(series_path(&scratch, snapshots->folder, snapshots->series, entry, &path));
  TRY(snapshot_open(&scratch, path, ARRAY_PHI, &snapshot));
  TRY(sample_profile(pool, &snapshot, ARRAY_PHI, series));
  TRY(pool_format(pool, &name, "t = %g", snapshots->times[entry]));
  series->name = name;
  return STATUS_OK;
}

Status draw_field_profile(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Timeline *snapshots = &results->snapshots;
  ChartSeries series[MOST_PROFILES];
  Chart chart = {
      "The solution", {.label = "x"}, {.label = "phi"}, .series = series, .ordered = true};
  for (int64_t i = 0; i < snapshots->count; i = timeline_next(snapshots, i, MOST_PROFILES))
    TRY(read_profile(&scratch, snapshots, i, series + chart.series_count++));
  return chart_write(&chart, path);
}

Status draw_arrival_profile(const Results *results, const char *path) {
  SCRATCH(scratch);
  ChartSeries series;
  TRY(sample_profile(&scratch, &results->last, ARRAY_ARRIVAL, &series));
  const Chart chart = {"Arrival time", {.label = "x"}, {.label = "t"}, 1, .series = &series};
  return chart_write(&chart, path);
}

Status draw_levels_profile(const Results *results, const char *path) {
  SCRATCH(scratch);
  ChartSeries series;
  TRY(sample_profile(&scratch, &results->last, ARRAY_LEVEL, &series));
  const Chart chart = {
      "Levels of the cells", {.label = "x"}, {.label = "level"}, 1, .series = &series};
  return chart_write(&chart, path);
}

/* A gap after each point keeps them from being joined: fronts may appear and meet. */
Status draw_fronts_profile(const Results *results, const char *path) {
  SCRATCH(scratch);
  const Timeline *fronts = &results->fronts;
  double *x = NULL, *t = NULL;
  size_t count = 0;
  for (int64_t i = 0; i < fronts->count; i = timeline_next(fronts, i, MOST_FRONTS)) {
    FrontTable front;
    TRY(front_table_read(&scratch, fronts, i, &front));
    RESIZE(&scratch, x, count + 2 * front.count);
    RESIZE(&scratch, t, count + 2 * front.count);
    for (size_t j = 0; j < front.count; j++, count += 2) {
      x[count] = front.x[j];
      t[count] = fronts->times[i];
      x[count + 1] = t[count + 1] = NAN;
    }
  }
  const ChartSeries series = {.count = count, .x = x, .y = t};
  const Chart chart = {"The front", {.label = "x"}, {.label = "t"}, 1, .series = &series};
  return chart_write(&chart, path);
}
