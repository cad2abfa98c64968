#include "case/points.h"

#include "case/decimals.h"
#include "case/layout.h"

#include <math.h>
#include <string.h>

/* Blanks each remark that follows a number, as in "0.5 0.25 # centre". */
static void blank_remarks(char *text) {
  for (char *mark = strstr(text, " # "); mark; mark = strstr(mark + 1, " # ")) {
    const char *before = mark;
    while (before > text && (*before == ' ' || *before == '\t')) before--;
    if (text_is_digit(*before)) memset(mark, ' ', strcspn(mark, "\n"));
  }
}

static Status read_point(const char *name, TextLine line, const Layout *layout, Decimals *decimals,
                         Point *point) {
  Row row;
  row_split(line.text, layout->separator, &row);
  if (row.quote_open)
    FAIL(STATUS_INPUT, "%s:%d: a quotation is not closed; keep each row on one line", name,
         line.number);
  if (cell_is_one_of(row.cells[0], (const char *[]){"total", "totals", "sum", NULL}))
    FAIL(STATUS_INPUT, "%s:%d: this row looks like a total, not a point; remove it", name,
         line.number);
  if (row.count > layout->width)
    FAIL(STATUS_INPUT,
         "%s:%d: has %d columns instead of %d; if commas mark decimals, separate the columns with "
         "semicolons",
         name, line.number, row.count, layout->width);
  double place[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++) {
    const int column = layout->column[axis];
    if (column == NO_COLUMN) continue;
    if (column >= row.count || !row.cells[column].length)
      FAIL(STATUS_INPUT, "%s:%d: has no %c; complete the row, or start it with #", name,
           line.number, "xy"[axis]);
    const Cell cell = row.cells[column];
    if (!decimals_read(decimals, line.number, cell.text, cell.length, &place[axis]))
      FAIL(STATUS_INPUT,
           "%s:%d: %c is '%.*s'; write a plain number without units or thousands separators, or "
           "start a remark with #",
           name, line.number, "xy"[axis], text_excerpt(cell.text, cell.length), cell.text);
  }
  *point = (Point){place[0], place[1]};
  return STATUS_OK;
}

static Status read_time(const char *name, TextLine line, const Layout *layout, Decimals *decimals,
                        double *time) {
  Row row;
  row_split(line.text, layout->separator, &row);
  *time = NAN;
  const int column = layout->time_column;
  if (column == NO_COLUMN || column >= row.count || !row.cells[column].length) return STATUS_OK;
  const Cell cell = row.cells[column];
  if (!decimals_read(decimals, line.number, cell.text, cell.length, time) || *time < 0)
    FAIL(STATUS_INPUT, "%s:%d: the time is '%.*s'; write a plain number, 0 or more, without units",
         name, line.number, text_excerpt(cell.text, cell.length), cell.text);
  return STATUS_OK;
}

static Status parse(Pool *pool, const char *name, Bytes bytes, int dimension, bool timed,
                    PointList *list) {
  SCRATCH(scratch);
  char *text;
  TRY(text_decode(&scratch, name, bytes.data, bytes.size, &text));
  text_simplify_signs(text);
  blank_remarks(text);
  Layout layout;
  TRY(layout_find(name, text, dimension, &layout));
  *list = (PointList){0};
  Decimals decimals = {0};
  size_t point_room = 0, line_room = 0, time_room = 0;
  for (TextLine line = layout.first; *line.text; line = layout_next_row(line)) {
    RESERVE(pool, list->points, point_room, list->count + 1);
    RESERVE(pool, list->lines, line_room, list->count + 1);
    TRY(read_point(name, line, &layout, &decimals, &list->points[list->count]));
    if (dimension == 1 && list->points[list->count].y != 0)
      FAIL(STATUS_INPUT, "%s:%d: y is %g, but the mesh is an interval; give x alone", name,
           line.number, list->points[list->count].y);
    if (timed) {
      RESERVE(pool, list->times, time_room, list->count + 1);
      TRY(read_time(name, line, &layout, &decimals, &list->times[list->count]));
    }
    list->lines[list->count++] = line.number;
  }
  if (!list->count)
    FAIL(STATUS_INPUT, "%s: holds no points; write one to a line, below the header x,y", name);
  return decimals_check(&decimals, name);
}

Status points_parse(Pool *pool, const char *name, Bytes bytes, int dimension, PointList *list) {
  return parse(pool, name, bytes, dimension, false, list);
}

Status points_parse_timed(Pool *pool, const char *name, Bytes bytes, int dimension,
                          PointList *list) {
  return parse(pool, name, bytes, dimension, true, list);
}
