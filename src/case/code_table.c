#include "case/code_table.h"

#include "case/decimals.h"
#include "case/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const CODE_HEADINGS[] = {"code", "class", "category", "fuel", "model", NULL};
static const char *const VALUE_HEADINGS[] = {"value", "rate", "speed", NULL};
static const char *const DEFAULT_WORDS[] = {"default", NULL};

typedef struct {
  const char *name;
  char separator;
  int width, code, value; /* the last two are columns */
  Decimals decimals;
} Reader;

static int compare_codes(const void *first, const void *second) {
  const CodeEntry *a = first, *b = second;
  return (a->code > b->code) - (a->code < b->code);
}

Status code_table_finish(CodeTable *table) {
  if (table->count > 0) qsort(table->entries, table->count, sizeof *table->entries, compare_codes);
  for (int i = 1; i < table->count; i++) {
    const CodeEntry *pair = table->entries + i - 1;
    if (pair[0].code == pair[1].code && pair[0].value != pair[1].value)
      FAIL(STATUS_INPUT, "the code %.15g has the values %g and %g; keep one", pair->code,
           pair[0].value, pair[1].value);
  }
  return STATUS_OK;
}

double code_table_value(const CodeTable *table, double code) {
  const CodeEntry key = {.code = code};
  if (isnan(code)) return NAN;
  const CodeEntry *found =
      table->count ? bsearch(&key, table->entries, table->count, sizeof key, compare_codes) : NULL;
  return found ? found->value : table->has_default ? table->default_value : NAN;
}

/* A table's header, if it has one, and its first row. */
typedef struct {
  Row header, first;
} Top;

/* The one column of numbers, other than `taken`, that has one of the headings; or NO_COLUMN. */
static int column_headed(const Top *top, const char *const *headings, int taken) {
  int found = NO_COLUMN;
  for (int i = 0; i < top->first.count && i < top->header.count; i++) {
    const Cell heading = top->header.cells[i];
    if (i == taken || !cell_is_number(top->first.cells[i]) ||
        !(cell_is_one_of(heading, headings) ||
          cell_is_one_of(cell_without_unit(heading), headings)))
      continue;
    if (found != NO_COLUMN) return NO_COLUMN;
    found = i;
  }
  return found;
}

static int first_number(const Row *row, int taken) {
  int column = 0;
  while (column == taken || !cell_is_number(row->cells[column])) column++;
  return column;
}

static Status choose_columns(Reader *reader, const char *header, TextLine line,
                             const char *column) {
  Top top;
  row_split(header + strspn(header, "#% "), reader->separator, &top.header);
  row_split(line.text, reader->separator, &top.first);
  const bool headed = reader->separator != ' ' && top.header.count > 1;
  reader->width = headed ? top.header.count : top.first.count;
  if (reader->width < top.first.count && row_count_numbers(&top.first) == 2)
    reader->width = top.first.count;
  reader->value =
      column ? column_headed(&top, (const char *[]){column, NULL}, NO_COLUMN) : NO_COLUMN;
  if (column && reader->value == NO_COLUMN)
    FAIL(STATUS_INPUT, "%s: no single column of numbers is headed '%s'; correct `column`",
         reader->name, column);
  const int numbers = row_count_numbers(&top.first);
  reader->code = column_headed(&top, CODE_HEADINGS, reader->value);
  if (!column && numbers > 2 && reader->code != NO_COLUMN && top.first.count <= reader->width)
    reader->value = column_headed(&top, VALUE_HEADINGS, reader->code);
  if (reader->code == NO_COLUMN) reader->code = first_number(&top.first, reader->value);
  if (!column && numbers == 2) reader->value = first_number(&top.first, reader->code);
  if (reader->value != NO_COLUMN) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s:%d: cannot tell which of %d numbers are the code and the value; head them code and "
       "value, or name the values' heading with `column`, and if commas mark decimals, separate "
       "the columns with semicolons",
       reader->name, line.number, numbers);
}

/* Whether a line with one number is a faulty first row: it stands below a header of codes. */
static bool follows_header(const char *header, const char *line) {
  for (const char *separator = ",;\t|"; *separator; separator++) {
    Top top;
    row_split(header, *separator, &top.header);
    row_split(line, *separator, &top.first);
    if (top.header.count > 1 && column_headed(&top, CODE_HEADINGS, NO_COLUMN) != NO_COLUMN)
      return true;
  }
  return false;
}

/* Moves `line` past any title and header, to the first row with two numbers. */
static Status find_rows(Reader *reader, const char *column, TextLine *line) {
  const char *header = "";
  for (; *line->text; *line = text_next_line(*line)) {
    const char *start = line->text + strspn(line->text, " \t\";,|");
    if (*start == '\n') continue;
    if (*start != '#' && *start != '%') reader->separator = layout_separator(line->text, 2);
    if (reader->separator) return choose_columns(reader, header, *line, column);
    if (text_is_digit(*start) && start[strspn(start, "0123456789")] != ' ') break;
    if (*start != '#' && *start != '%' && follows_header(header, line->text)) break;
    header = line->text;
  }
  const int length = (int)strcspn(line->text, "\n");
  if (length > 0)
    FAIL(STATUS_INPUT,
         "%s:%d: expected a code and its value, but the row is '%.*s'; write two plain numbers, as "
         "in 101,0.5",
         reader->name, line->number, text_excerpt(line->text, length), line->text);
  FAIL(STATUS_INPUT,
       "%s:%d: expected a code and its value, as in 101,0.5 below the header code,value",
       reader->name, line->number);
}

static Status read_cell(Reader *reader, TextLine line, const Row *row, int column, double *number) {
  const Cell cell = column < row->count ? row->cells[column] : (Cell){"", 0};
  const bool is_code = column == reader->code;
  if (decimals_read(&reader->decimals, line.number, cell.text, cell.length, number) &&
      (!is_code || *number == floor(*number)))
    return STATUS_OK;
  FAIL(STATUS_INPUT, "%s:%d: the %s is '%.*s'; write a %s, or start a remark with #", reader->name,
       line.number, is_code ? "code" : "value", text_excerpt(cell.text, cell.length), cell.text,
       is_code ? "whole number" : "plain number without units");
}

static Status read_row(Reader *reader, TextLine line, CodeTable *table) {
  Row row;
  TRY(layout_split_row(reader->name, line, reader->separator, reader->width, &row));
  if (reader->code < row.count && cell_is_one_of(row.cells[reader->code], DEFAULT_WORDS)) {
    table->has_default = true;
    return read_cell(reader, line, &row, reader->value, &table->default_value);
  }
  CodeEntry *entry = table->entries + table->count++;
  TRY(read_cell(reader, line, &row, reader->code, &entry->code));
  return read_cell(reader, line, &row, reader->value, &entry->value);
}

Status code_table_parse(Pool *pool, const char *name, Bytes bytes, const char *column,
                        CodeTable *table) {
  SCRATCH(scratch);
  char *text;
  TRY(layout_prepare(&scratch, name, bytes, &text));
  Reader reader = {.name = name};
  TextLine line = {text, 1};
  TRY(find_rows(&reader, column, &line));
  *table = (CodeTable){0};
  for (size_t room = 0; *line.text; line = layout_next_row(line)) {
    RESERVE(pool, table->entries, room, table->count + 1);
    TRY(read_row(&reader, line, table));
  }
  TRY_AT(name, code_table_finish(table));
  return decimals_check(&reader.decimals, name);
}
