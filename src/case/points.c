#include "case/points.h"

#include "case/decimals.h"
#include "case/layout.h"

#include <math.h>
#include <string.h>

static Status read_point(const char *name, TextLine line, const Layout *layout, Decimals *decimals,
                         Point *point) {
  Row row;
  TRY(layout_split_row(name, line, layout->separator, layout->width, &row));
  if (cell_is_one_of(row.cells[0], (const char *[]){"total", "totals", "sum", NULL}))
    FAIL(STATUS_INPUT, "%s:%d: this row looks like a total, not a point; remove it", name,
         line.number);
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

static Status read_label(Pool *pool, TextLine line, const Layout *layout, const char **label) {
  Row row;
  row_split(line.text, layout->separator, &row);
  const Cell cell =
      layout->name_column < row.count ? row.cells[layout->name_column] : (Cell){"", 0};
  char *text;
  ALLOCATE(pool, text, cell.length + 1);
  *label = text;
  for (size_t i = 0; i < cell.length; i++) {
    *text++ = (char)(cell.text[i] == '\r' ? '\n' : cell.text[i]);
    i += cell.text[i] == '"' && cell.text[i + 1] == '"';
  }
  return STATUS_OK;
}

static Status parse(Pool *pool, const char *name, Bytes bytes, int dimension, bool timed,
                    PointList *list) {
  SCRATCH(scratch);
  char *text;
  TRY(layout_prepare(&scratch, name, bytes, &text));
  Layout layout;
  TRY(layout_find(name, text, dimension, &layout));
  *list = (PointList){.in_degrees = layout.in_degrees};
  Decimals decimals = {0};
  size_t point_room = 0, line_room = 0, time_room = 0, name_room = 0;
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
    if (layout.name_column != NO_COLUMN) {
      RESERVE(pool, list->names, name_room, list->count + 1);
      TRY(read_label(pool, line, &layout, &list->names[list->count]));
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
