#include "case/points.h"

#include "base/text.h"
#include "case/decimals.h"
#include "case/row.h"

#include <string.h>
#include <strings.h>

/* In the order of trying: a comma may also mark decimals, and blanks may also pad. */
static const char SEPARATORS[] = ";\t|, ";
enum { NO_COLUMN = -1 };

typedef struct {
  char separator;
  int width;
  int column[2];  /* of x and y */
  TextLine first; /* where the points start */
} Layout;

/* A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
static bool is_comment(const char *line) {
  line += strspn(line, " \t\"");
  if (*line != '#') return false;
  const size_t capitals = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  const bool is_error = capitals && (line[capitals + 1] == '!' || line[capitals + 1] == '?');
  return !is_error && strncmp(line, "#N/A", strlen("#N/A")) != 0;
}

static bool is_one_of(Cell cell, const char *const *words) {
  for (; *words; words++)
    if (strlen(*words) == cell.length && !strncasecmp(cell.text, *words, cell.length)) return true;
  return false;
}

static bool holds_nothing(const char *line) {
  return is_comment(line) || strchr("\n", line[strspn(line, " \t;,|\"")]);
}

static bool is_number(Cell cell) {
  double value;
  return decimals_read(&(Decimals){0}, 0, cell.text, cell.length, &value);
}

static int count_numbers(const Row *row) {
  int count = 0;
  for (int i = 0; i < row->count; i++) count += is_number(row->cells[i]);
  return count;
}

/* The first separator that cuts the line into at least `least` numbers and nothing else; failing
 * that, into so many numbers among labels; or 0. Words and numbers between blanks are a sentence.
 */
static char numeric_separator(const char *line, int least) {
  char among_labels = 0;
  for (const char *separator = SEPARATORS; *separator; separator++) {
    Row row;
    row_split(line, *separator, &row);
    const int numbers = count_numbers(&row);
    if (numbers < least) continue;
    if (numbers == row.count) return *separator;
    if (!among_labels && *separator != ' ') among_labels = *separator;
  }
  return among_labels;
}

/* A heading may carry a unit, as in "x (m)". */
static bool names_axis(Cell cell, int axis) {
  static const char *const names[2][10] = {
      {"x", "easting", "east", "longitude", "lon", "x_coord", "point_x", "points:0", "x_m"},
      {"y", "northing", "north", "latitude", "lat", "y_coord", "point_y", "points:1", "y_m"}};
  size_t length = 0;
  while (length < cell.length && !strchr("([/", cell.text[length])) length++;
  while (length && cell.text[length - 1] == ' ') length--;
  return is_one_of((Cell){cell.text, length}, names[axis]);
}

static TextLine next_filled(TextLine line) {
  while (*line.text && holds_nothing(line.text)) line = text_next_line(line);
  return line;
}

/* Takes the layout from `line` if that is a header. A comment, or words between blanks, may be
 * mere prose: these count only if they are as wide as the row below. */
static Status try_header(const char *name, TextLine line, TextLine below, Layout *layout) {
  for (const char *separator = SEPARATORS; *separator; separator++) {
    Row row;
    row_split(line.text + strspn(line.text, "# "), *separator, &row);
    Layout found = {*separator, row.count, {NO_COLUMN, NO_COLUMN}, below};
    bool repeats = false;
    for (int i = 0; i < row.count; i++)
      for (int axis = 0; axis < 2; axis++) {
        if (!names_axis(row.cells[i], axis)) continue;
        repeats |= found.column[axis] != NO_COLUMN;
        found.column[axis] = i;
      }
    /* With the wrong separator "x (m),y (m)" is one heading. */
    const bool uncut = row.count == 1 && strcspn(row.cells[0].text, ",\t|\n") < row.cells[0].length;
    if (uncut || (found.column[0] == NO_COLUMN && found.column[1] == NO_COLUMN)) continue;
    if (is_comment(line.text) || *separator == ' ') {
      row_split(below.text, *separator, &row);
      if (row.count != found.width) continue;
    }
    if (repeats)
      FAIL(STATUS_INPUT, "%s:%d: two columns name the same coordinate; rename one", name,
           line.number);
    *layout = found;
    break;
  }
  return STATUS_OK;
}

/* Leaves the layout zeroed if no header stands above the first row of numbers. */
static Status find_header(const char *name, TextLine line, Layout *layout) {
  TextLine below = line;
  for (; *line.text; line = text_next_line(line)) {
    if (!is_comment(line.text) && numeric_separator(line.text, layout->separator ? 1 : 2)) break;
    if (below.number <= line.number) below = next_filled(text_next_line(line));
    TRY(try_header(name, line, below, layout));
  }
  return STATUS_OK;
}

/* A line that only looks like a row is taken for one, so that its fault is reported. */
static bool is_title(const char *line) {
  const char *start = line + strspn(line, " \t\"+-.");
  return !text_is_digit(*start) && *start != '#' &&
         strncasecmp(start, "nan,", strlen("nan,")) != 0 && !numeric_separator(line, 1);
}

static Status guess_layout(const char *name, TextLine line, int dimension, Layout *layout) {
  while (*line.text && (holds_nothing(line.text) || is_title(line.text)))
    line = text_next_line(line);
  *layout = (Layout){numeric_separator(line.text, dimension), 0, {0, 1}, line};
  if (!*line.text) return STATUS_OK;
  if (!layout->separator)
    FAIL(STATUS_INPUT, "%s:%d: expected %s, not '%.*s'; start a remark with #", name, line.number,
         dimension == 1 ? "a number x" : "two numbers x,y",
         text_excerpt(line.text, strcspn(line.text, "\n")), line.text);
  Row row;
  row_split(line.text, layout->separator, &row);
  layout->width = row.count;
  if (count_numbers(&row) > 2)
    FAIL(STATUS_INPUT,
         "%s:%d: cannot tell which of %d numbers are x and y; add a header such as x,y,z, and if "
         "commas mark decimals, separate the columns with semicolons",
         name, line.number, count_numbers(&row));
  layout->column[1] = NO_COLUMN;
  for (int i = 0, axis = 0; i < row.count && axis < 2; i++)
    if (is_number(row.cells[i])) layout->column[axis++] = i;
  return STATUS_OK;
}

static Status read_point(const char *name, TextLine line, const Layout *layout, Decimals *decimals,
                         Point *point) {
  Row row;
  row_split(line.text, layout->separator, &row);
  if (row.quote_open)
    FAIL(STATUS_INPUT, "%s:%d: a quotation is not closed; keep each row on one line", name,
         line.number);
  if (is_one_of(row.cells[0], (const char *[]){"total", "totals", "sum", NULL}))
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

static bool starts_with_units(const Layout *layout) {
  static const char *const units[] = {"-", "m", "km", "cm", "mm", "ft", "in", "deg", NULL};
  Row row;
  row_split(layout->first.text, layout->separator, &row);
  if (count_numbers(&row) || layout->column[0] >= row.count) return false;
  const Cell x = row.cells[layout->column[0]];
  return x.length && (x.text[0] == '(' || x.text[0] == '[' || is_one_of(x, units));
}

static Status find_layout(const char *name, const char *text, int dimension, Layout *layout) {
  const TextLine first = {text, 1};
  TRY(find_header(name, first, layout));
  if (!layout->separator) return guess_layout(name, first, dimension, layout);
  for (int axis = 0; axis < dimension; axis++)
    if (layout->column[axis] == NO_COLUMN)
      FAIL(STATUS_INPUT, "%s: the header names no column %c; head the columns x and y", name,
           "xy"[axis]);
  if (starts_with_units(layout)) layout->first = next_filled(text_next_line(layout->first));
  return STATUS_OK;
}

Status points_parse(Pool *pool, const char *name, Bytes bytes, int dimension, PointList *list) {
  SCRATCH(scratch);
  char *text;
  TRY(text_decode(&scratch, name, bytes.data, bytes.size, &text));
  text_simplify_signs(text);
  Layout layout = {0};
  TRY(find_layout(name, text, dimension, &layout));
  *list = (PointList){0};
  Decimals decimals = {0};
  size_t point_room = 0, line_room = 0;
  for (TextLine line = layout.first; *line.text; line = next_filled(text_next_line(line))) {
    RESERVE(pool, list->points, point_room, list->count + 1);
    RESERVE(pool, list->lines, line_room, list->count + 1);
    TRY(read_point(name, line, &layout, &decimals, &list->points[list->count]));
    if (dimension == 1 && list->points[list->count].y != 0)
      FAIL(STATUS_INPUT, "%s:%d: y is %g, but the mesh is an interval; give x alone", name,
           line.number, list->points[list->count].y);
    list->lines[list->count++] = line.number;
  }
  if (!list->count) FAIL(STATUS_INPUT, "%s: holds no points; write one x,y to a line", name);
  return decimals_check(&decimals, name);
}
