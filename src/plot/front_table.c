#include "plot/front_table.h"

#include "plot/columns.h"

Status front_table_read(Pool *pool, const Timeline *fronts, int64_t entry, FrontTable *front) {
  char *path;
  Columns columns;
  TRY(series_path(pool, fronts->folder, fronts->series, entry, &path));
  TRY(columns_read(pool, path, &columns));
  front->count = columns.rows;
  TRY(columns_require(&columns, "line", &front->line));
  TRY(columns_require(&columns, "x", &front->x));
  return columns_require(&columns, "y", &front->y);
}

Status front_tables_have_lines(const Timeline *fronts, bool *found) {
  *found = false;
  for (int64_t i = 0; i < fronts->count && !*found; i = timeline_next(fronts, i, MOST_FRONTS)) {
    SCRATCH(scratch);
    FrontTable front;
    TRY(front_table_read(&scratch, fronts, i, &front));
    *found = front.count > 1 && front.line[0] == front.line[1];
  }
  return STATUS_OK;
}
