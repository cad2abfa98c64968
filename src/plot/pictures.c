#include "plot/pictures.h"

#include "base/file.h"
#include "front/front_files.h"
#include "output/folder.h"
#include "output/vtu.h"
#include "plot/chart.h"
#include "plot/results.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { MOST_CURVES = 3, MOST_MARKERS = 50, LEAST_AVERAGED_STEPS = 10 };

typedef struct {
  const char *name, *title;
  ChartAxis axis;
  const char *columns[MOST_CURVES];
} HistoryPicture;

/* The names of the pictures also stand in output/folder.c, for a new run to remove them. */
static const HistoryPicture history_pictures[] = {
    {"range", "The least and greatest value", {"phi", false}, {"min", "max"}},
    {"errors", "Distance from the exact solution", {"error", true}, {"l1", "l2", "linf"}},
    {"length", "Length of the front", {"length", false}, {"front_length"}},
    {"area", "Area inside the front", {"area", false}, {"front_area"}}};

/* Arrival times that were found in one pass come without steps, and without phi. */
static bool has_steps(const Results *results) { return columns_find(&results->history, "step"); }

static Status read_last_snapshot(Pool *pool, Results *results) {
  const Timeline *snapshots = &results->snapshots;
  char *path;
  TRY(series_path(pool, snapshots->folder, snapshots->series, snapshots->count - 1, &path));
  TRY(snapshot_open(pool, path, has_steps(results) ? ARRAY_PHI : ARRAY_ARRIVAL, &results->last));
  results->on_interval = results->last.lagrange.shape == SHAPE_SEGMENT;
  return STATUS_OK;
}

static Status read_results(Pool *pool, PictureSpec spec, Results *results) {
  char *path;
  const double *times;
  TRY(pool_format(pool, &path, "%s/" HISTORY_FILE, spec.folder));
  if (access(path, F_OK) != 0)
    FAIL(STATUS_INPUT, "%s: cannot find its " HISTORY_FILE ": %s; give the result folder of a run",
         spec.folder, strerror(errno));
  TRY(columns_read(pool, path, &results->history));
  TRY(columns_require(&results->history, "t", &times));
  TRY(pool_format(pool, &path, "%s/" PATHS_TABLE, spec.folder));
  if (access(path, F_OK) == 0) TRY(columns_read(pool, path, &results->paths));
  TRY(timeline_read(pool, spec.folder, solution_series, &results->snapshots));
  TRY(timeline_read(pool, spec.folder, front_table_series, &results->fronts));
  timeline_end_at(&results->snapshots, spec.time);
  timeline_end_at(&results->fronts, spec.time);
  if (results->snapshots.count > 0) return read_last_snapshot(pool, results);
  bool has_lines;
  TRY(front_tables_have_lines(&results->fronts, &has_lines));
  results->on_interval = !has_lines;
  return STATUS_OK;
}

static Status name_picture(Pool *pool, PictureSpec spec, const char *name, char **path) {
  return pool_format(pool, path, "%s/" PICTURE_PREFIX "%s.%s", spec.destination, name, spec.format);
}

static Status draw_space(PictureSpec spec, const Results *results) {
  SCRATCH(scratch);
  const Snapshot *last = &results->last;
  const bool line = results->on_interval;
  const struct {
    const char *name;
    bool possible;
    Status (*draw)(const Results *, const char *);
  } pictures[] = {
      {"field", last->arrays[ARRAY_PHI], line ? draw_field_profile : draw_field_map},
      {"arrival", last->arrays[ARRAY_ARRIVAL], line ? draw_arrival_profile : draw_arrival_map},
      {"fronts", results->fronts.count > 0, line ? draw_fronts_profile : draw_fronts_map},
      {"levels", last->arrays[ARRAY_LEVEL], line ? draw_levels_profile : draw_levels_map},
      {"mesh", last->cells > 0 && !line, draw_mesh_map}};
  for (int i = 0; i < COUNT_OF(pictures); i++) {
    if (!pictures[i].possible) continue;
    char *path;
    TRY(name_picture(&scratch, spec, pictures[i].name, &path));
    TRY(pictures[i].draw(results, path));
    if (spec.drawn) spec.drawn(path, spec.context);
  }
  return STATUS_OK;
}

static Status draw_curves(PictureSpec spec, const char *name, Chart chart) {
  SCRATCH(scratch);
  char *path;
  chart.x.label = "t";
  chart.markers = chart.series->count <= MOST_MARKERS;
  TRY(name_picture(&scratch, spec, name, &path));
  TRY(chart_write(&chart, path));
  if (spec.drawn) spec.drawn(path, spec.context);
  return STATUS_OK;
}

static Status draw_history(PictureSpec spec, const Columns *history,
                           const HistoryPicture *picture) {
  const double *times = columns_find(history, "t");
  ChartSeries series[MOST_CURVES] = {0};
  Chart chart = {picture->title, .y = picture->axis, .series = series};
  for (int i = 0; i < MOST_CURVES && picture->columns[i]; i++) {
    const char *name = picture->columns[1] ? picture->columns[i] : NULL;
    const double *values = columns_find(history, picture->columns[i]);
    if (!values) return STATUS_OK;
    series[chart.series_count++] = (ChartSeries){name, history->rows, times, .y = values};
  }
  return draw_curves(spec, picture->name, chart);
}

/* The column `dt` mostly shows steps that were cut short to land on an output time. */
static Status draw_mean_step(PictureSpec spec, const Columns *history) {
  SCRATCH(scratch);
  const double *times = columns_find(history, "t"), *steps = columns_find(history, "step");
  double *ends, *means;
  ALLOCATE(&scratch, ends, history->rows);
  ALLOCATE(&scratch, means, history->rows);
  ChartSeries series = {.x = ends, .y = means};
  for (size_t from = 0, row = 1; row < history->rows; row++) {
    const double count = steps[row] - steps[from];
    if (count < LEAST_AVERAGED_STEPS && (from > 0 || row + 1 < history->rows)) continue;
    ends[series.count] = times[row];
    means[series.count++] = (times[row] - times[from]) / count;
    from = row;
  }
  const Chart chart = {"The mean time step", .y = {"dt", true}, .series_count = 1,
                       .series = &series};
  return series.count > 0 ? draw_curves(spec, "step", chart) : STATUS_OK;
}

Status pictures_draw(PictureSpec spec) {
  SCRATCH(scratch);
  Results results = {.y_down = spec.y_down};
  TRY(read_results(&scratch, spec, &results));
  TRY(folder_create(spec.destination, 0777));
  TRY(draw_space(spec, &results));
  for (int i = 0; i < COUNT_OF(history_pictures); i++)
    TRY(draw_history(spec, &results.history, history_pictures + i));
  return has_steps(&results) ? draw_mean_step(spec, &results.history) : STATUS_OK;
}
