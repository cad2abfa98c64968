#include "case/layout.h"

#include "case/decimals.h"

#include <string.h>

/* A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
static bool is_comment(const char *line) {
  line += strspn(line, " \t\"");
  if (*line != '#') return *line == '%';
  const size_t capitals = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  const bool is_error = capitals && (line[capitals + 1] == '!' || line[capitals + 1] == '?');
  return !is_error && strncmp(line, "#N/A", strlen("#N/A")) != 0;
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

/* The first separator that cuts the line into at least `least` numbers and nothing else, or failing
 * that, into so many among labels; or 0. Words and numbers between blanks are a sentence. */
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

TextLine layout_next_row(TextLine line) {
  do line = text_next_line(line);
  while (*line.text && holds_nothing(line.text));
  return line;
}

static bool fits(const Header *header, const char *line, char separator) {
  Row row;
  row_split(line, separator, &row);
  bool numeric = row.count == header->width;
  for (int axis = 0; axis < 2 && numeric; axis++)
    numeric = header->column[axis] == NO_COLUMN || is_number(row.cells[header->column[axis]]);
  return numeric;
}

/* A header that was typed above saved rows may have another separator than they. */
static char separator_below(const Header *header, const char *line) {
  const bool one_number = is_number((Cell){line, strcspn(line, "\n")});
  if (one_number || fits(header, line, header->separator)) return header->separator;
  for (const char *separator = SEPARATORS; *separator; separator++)
    if (fits(header, line, *separator)) return *separator;
  return header->separator;
}

/* Takes the layout from `line` if that is a header. A comment, words between blanks and headings
 * of several words may be mere prose: these count only if they are as wide as the row below. */
static Status try_header(const char *name, TextLine line, TextLine below, int dimension,
                         Layout *layout) {
  const Header header = header_read(line.text + strspn(line.text, "#% "));
  const Naming *naming = header.naming;
  const bool wordy = naming[0] <= NAMES_AMONG_WORDS && naming[1] <= NAMES_AMONG_WORDS;
  if (wordy && (!naming[0] || !naming[dimension - 1] || numeric_separator(line.text, 1)))
    return STATUS_OK;
  const char separator = separator_below(&header, below.text);
  Row row;
  row_split(below.text, separator, &row);
  const bool may_be_prose = wordy || is_comment(line.text) || header.separator == ' ';
  if (may_be_prose && row.count != header.width) return STATUS_OK;
  if (header.repeats)
    FAIL(STATUS_INPUT, "%s:%d: two columns name the same coordinate; rename one", name,
         line.number);
  *layout = (Layout){
      separator, header.width, {header.column[0], header.column[1]}, below, header.time_column};
  return STATUS_OK;
}

/* Leaves the layout zeroed if no header stands above the first row of numbers. */
static Status find_header(const char *name, TextLine line, int dimension, Layout *layout) {
  TextLine below = line;
  for (; *line.text; line = text_next_line(line)) {
    if (!is_comment(line.text) && numeric_separator(line.text, layout->separator ? 1 : 2)) break;
    if (below.number <= line.number) below = layout_next_row(line);
    TRY(try_header(name, line, below, dimension, layout));
  }
  return STATUS_OK;
}

/* A line that only looks like a row is taken for one, so that its fault is reported. */
static bool is_title(const char *line) {
  const char *start = line + strspn(line, " \t\"([+-.");
  const Cell first = {start, strcspn(start, SEPARATORS "\n")};
  return !text_is_digit(*start) && *start != '#' && !numeric_separator(line, 1) &&
         !cell_is_one_of(first, (const char *[]){"nan", "inf", "na", "n/a", NULL});
}

static Status guess_layout(const char *name, TextLine line, int dimension, Layout *layout) {
  while (*line.text && (holds_nothing(line.text) || is_title(line.text)))
    line = text_next_line(line);
  *layout = (Layout){numeric_separator(line.text, dimension), 0, {0, 1}, line, NO_COLUMN};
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

static bool starts_with_units(const Layout *layout) {
  static const char *const units[] = {"-", "m", "km", "cm", "mm", "ft", "in", "deg", NULL};
  Row row;
  row_split(layout->first.text, layout->separator, &row);
  if (count_numbers(&row) || layout->column[0] >= row.count) return false;
  const Cell x = row.cells[layout->column[0]];
  return x.length && (x.text[0] == '(' || x.text[0] == '[' || cell_is_one_of(x, units));
}

Status layout_find(const char *name, const char *text, int dimension, Layout *layout) {
  const TextLine first = {text, 1};
  *layout = (Layout){0};
  TRY(find_header(name, first, dimension, layout));
  if (!layout->separator) return guess_layout(name, first, dimension, layout);
  for (int axis = 0; axis < dimension; axis++)
    if (layout->column[axis] == NO_COLUMN)
      FAIL(STATUS_INPUT, "%s: the header names no column %c; head the columns x and y", name,
           "xy"[axis]);
  if (starts_with_units(layout)) layout->first = layout_next_row(layout->first);
  return STATUS_OK;
}
