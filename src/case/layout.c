#include "case/layout.h"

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

char layout_separator(const char *line, int least) {
  char among_labels = 0;
  for (const char *separator = SEPARATORS; *separator; separator++) {
    Row row;
    row_split(line, *separator, &row);
    const int numbers = row_count_numbers(&row);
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
    numeric = header->column[axis] == NO_COLUMN || cell_is_number(row.cells[header->column[axis]]);
  return numeric;
}

/* A header that was typed above saved rows may have another separator than they. */
static char separator_below(const Header *header, const char *line) {
  const bool one_number = cell_is_number((Cell){line, strcspn(line, "\n")});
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
  if (wordy && (!naming[0] || !naming[dimension - 1] || layout_separator(line.text, 1)))
    return STATUS_OK;
  const char separator = separator_below(&header, below.text);
  Row row;
  row_split(below.text, separator, &row);
  const bool may_be_prose = wordy || is_comment(line.text) || header.separator == ' ';
  if (may_be_prose && row.count != header.width) return STATUS_OK;
  if (header.repeats)
    FAIL(STATUS_INPUT, "%s:%d: two columns name the same coordinate; rename one", name,
         line.number);
  *layout = (Layout){separator,
                     header.width,
                     {header.column[0], header.column[1]},
                     below,
                     header.time_column,
                     header.name_column,
                     header.in_degrees};
  return STATUS_OK;
}

/* Leaves the layout zeroed if no header stands above the first row of numbers. */
static Status find_header(const char *name, TextLine line, int dimension, Layout *layout) {
  TextLine below = line;
  for (; *line.text; line = text_next_line(line)) {
    if (!is_comment(line.text) && layout_separator(line.text, layout->separator ? 1 : 2)) break;
    if (below.number <= line.number) below = layout_next_row(line);
    TRY(try_header(name, line, below, dimension, layout));
  }
  return STATUS_OK;
}

/* A line that only looks like a row is taken for one, so that its fault is reported. */
static bool is_title(const char *line) {
  const char *start = line + strspn(line, " \t\"([+-.");
  const Cell first = {start, strcspn(start, SEPARATORS "\n")};
  return !text_is_digit(*start) && *start != '#' && !layout_separator(line, 1) &&
         !cell_is_one_of(first, (const char *[]){"nan", "inf", "na", "n/a", NULL});
}

static Status guess_layout(const char *name, TextLine line, int dimension, Layout *layout) {
  while (*line.text && (holds_nothing(line.text) || is_title(line.text)))
    line = text_next_line(line);
  *layout = (Layout){
      layout_separator(line.text, dimension), 0, {0, 1}, line, NO_COLUMN, NO_COLUMN, false};
  if (!*line.text) return STATUS_OK;
  if (!layout->separator)
    FAIL(STATUS_INPUT, "%s:%d: expected %s, not '%.*s'; start a remark with #", name, line.number,
         dimension == 1 ? "a number x" : "two numbers x,y",
         text_excerpt(line.text, strcspn(line.text, "\n")), line.text);
  Row row;
  row_split(line.text, layout->separator, &row);
  layout->width = row.count;
  if (row_count_numbers(&row) > 2)
    FAIL(STATUS_INPUT,
         "%s:%d: cannot tell which of %d numbers are x and y; add a header such as x,y,z, and if "
         "commas mark decimals, separate the columns with semicolons",
         name, line.number, row_count_numbers(&row));
  layout->column[1] = NO_COLUMN;
  for (int i = 0, axis = 0; i < row.count && axis < 2; i++)
    if (cell_is_number(row.cells[i])) layout->column[axis++] = i;
  return STATUS_OK;
}

static bool starts_with_units(const Layout *layout) {
  static const char *const units[] = {"-", "m", "km", "cm", "mm", "ft", "in", "deg", NULL};
  Row row;
  row_split(layout->first.text, layout->separator, &row);
  if (row_count_numbers(&row) || layout->column[0] >= row.count) return false;
  const Cell x = row.cells[layout->column[0]];
  return x.length && (x.text[0] == '(' || x.text[0] == '[' || cell_is_one_of(x, units));
}

/* The first column that starts with a word. */
static int find_labels(const Layout *layout) {
  Row row;
  row_split(layout->first.text, layout->separator, &row);
  for (int i = 0; i < row.count; i++)
    if (row.cells[i].length && !cell_is_number(row.cells[i])) return i;
  return NO_COLUMN;
}

Status layout_find(const char *name, const char *text, int dimension, Layout *layout) {
  const TextLine first = {text, 1};
  *layout = (Layout){0};
  TRY(find_header(name, first, dimension, layout));
  if (!layout->separator) {
    TRY(guess_layout(name, first, dimension, layout));
    layout->name_column = find_labels(layout);
    return STATUS_OK;
  }
  for (int axis = 0; axis < dimension; axis++)
    if (layout->column[axis] == NO_COLUMN)
      FAIL(STATUS_INPUT, "%s: the header names no column %c; head the columns x and y", name,
           "xy"[axis]);
  if (starts_with_units(layout)) layout->first = layout_next_row(layout->first);
  if (layout->name_column == NO_COLUMN) layout->name_column = find_labels(layout);
  return STATUS_OK;
}

/* The quotation mark that ends the cell which `open` starts, or NULL if none ends a cell. */
static char *closing_quote(char *open) {
  char *end = strchr(open + 1, '"');
  while (end && end[1] == '"') end = strchr(end + 2, '"');
  return end && strchr(SEPARATORS "\n", end[1]) ? end : NULL;
}

static void fold_quoted_lines(char *text) {
  for (char *at = text; *at; at++) {
    const bool starts_line = at == text || at[-1] == '\n';
    if (starts_line && (*at == '#' || *at == '%')) at = strchrnul(at, '\n') - 1;
    char *end =
        *at == '"' && (starts_line || strchr(SEPARATORS, at[-1])) ? closing_quote(at) : NULL;
    for (; end && at < end; at++)
      if (*at == '\n') *at = '\r';
  }
}

/* Blanks each remark that follows a number, as in "0.5 0.25 # centre", unless it is quoted. */
static void blank_remarks(char *text) {
  bool quoted = false;
  char last = 0; /* that is no blank */
  for (char *at = text; *at; at++) {
    if (!quoted && text_is_digit(last) && !strncmp(at, " # ", 3))
      memset(at, ' ', strcspn(at, "\n"));
    quoted = *at != '\n' && quoted != (*at == '"');
    if (*at != ' ' && *at != '\t') last = *at;
  }
}

Status layout_prepare(Pool *pool, const char *name, Bytes bytes, char **text) {
  TRY(text_decode(pool, name, bytes.data, bytes.size, text));
  text_simplify_signs(*text);
  fold_quoted_lines(*text);
  blank_remarks(*text);
  return STATUS_OK;
}

Status layout_split_row(const char *name, TextLine line, char separator, int width, Row *row) {
  row_split(line.text, separator, row);
  if (row->quote_open)
    FAIL(STATUS_INPUT, "%s:%d: a quotation is not closed; end the cell with \"", name, line.number);
  if (row->count > width)
    FAIL(STATUS_INPUT,
         "%s:%d: has %d columns instead of %d; if commas mark decimals, separate the columns with "
         "semicolons",
         name, line.number, row->count, width);
  return STATUS_OK;
}
