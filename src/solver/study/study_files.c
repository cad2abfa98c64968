#include "solver/study/study_files.h"

#include "output/table.h"
#include "plot/chart.h"

#include <math.h>

static Status write_table(const hjdg_study *study, const char *path) {
  SCRATCH(scratch);
  Table table;
  TRY(table_open(&scratch, path, 0, &table));
  for (int level = 0; level < study->count; level++) {
    const hjdg_level *at = &study->levels[level];
    Measures row = {0};
    measures_add(&row, "level", level);
    measures_add(&row, "cells", (double)at->info.cells);
    measures_add(&row, "dofs", (double)at->info.dofs);
    measures_add(&row, "steps", (double)at->info.steps);
    measures_add(&row, "l1", at->errors.l1);
    measures_add(&row, "l1_order", at->orders.l1);
    measures_add(&row, "l2", at->errors.l2);
    measures_add(&row, "l2_order", at->orders.l2);
    measures_add(&row, "linf", at->errors.linf);
    measures_add(&row, "linf_order", at->orders.linf);
    TRY(table_add_row(&table, &row));
  }
  return table_flush(&table, true);
}

static Status draw(const hjdg_study *study, const char *path) {
  static const char *const TITLES[] = {[HJDG_REFERENCE_EXACT] = "Errors against the exact solution",
                                       [HJDG_REFERENCE_CHARACTERISTICS] =
                                           "Errors against characteristics",
                                       [HJDG_REFERENCE_FINEST] = "Errors against the finest run"};
  SCRATCH(scratch);
  const size_t count = (size_t)study->count - (study->reference == HJDG_REFERENCE_FINEST);
  const int order = study->levels[0].info.degree + 1;
  double cells[HJDG_MOST_LEVELS], l1[HJDG_MOST_LEVELS], l2[HJDG_MOST_LEVELS],
      linf[HJDG_MOST_LEVELS], ideal[HJDG_MOST_LEVELS];
  for (size_t level = 0; level < count; level++) {
    const hjdg_level *at = &study->levels[level];
    cells[level] = (double)at->info.cells;
    l1[level] = at->errors.l1;
    l2[level] = at->errors.l2;
    linf[level] = at->errors.linf;
    ideal[level] = ldexp(l1[0] / 2, -order * (int)level);
  }
  char *slope;
  TRY(pool_format(&scratch, &slope, "order %d", order));
  const ChartSeries series[] = {{"l1", count, cells, l1, false},
                                {"l2", count, cells, l2, false},
                                {"linf", count, cells, linf, false},
                                {slope, count, cells, ideal, true}};
  const Chart chart = {.title = TITLES[study->reference],
                       .x = {"cells", true},
                       .y = {"error", true},
                       .series_count = COUNT_OF(series),
                       .series = series,
                       .markers = true};
  return chart_write(&chart, path);
}

Status study_write(const hjdg_study *study, const char *folder) {
  SCRATCH(scratch);
  char *path;
  TRY(pool_format(&scratch, &path, "%s/" HJDG_STUDY_TABLE, folder));
  TRY(write_table(study, path));
  TRY(pool_format(&scratch, &path, "%s/" HJDG_STUDY_PICTURE, folder));
  return study->drawn ? draw(study, path) : STATUS_OK;
}
