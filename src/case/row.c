#include "case/row.h"

#include "case/decimals.h"

#include <string.h>
#include <strings.h>

static bool is_blank(char character) { return character == ' ' || character == '\t'; }
static bool ends_line(char character) { return !character || character == '\n'; }

static bool separates(char character, char separator) {
  return separator == ' ' ? is_blank(character) : character == separator;
}

static Cell trimmed(const char *start, const char *end) {
  while (start < end && is_blank(*start)) start++;
  while (end > start && is_blank(end[-1])) end--;
  return (Cell){start, (size_t)(end - start)};
}

static Cell unquoted(Cell cell) {
  if (cell.length < 2 || !strchr("\"'", cell.text[0]) || cell.text[cell.length - 1] != cell.text[0])
    return cell;
  return trimmed(cell.text + 1, cell.text + cell.length - 1);
}

void row_split(const char *line, char separator, Row *row) {
  row->count = 0;
  row->quote_open = false;
  for (int column = 0; column < COLUMN_LIMIT; column++) {
    while (is_blank(*line) && (separator == ' ' || *line != separator)) line++;
    const char *start = line;
    for (; !ends_line(*line) && (row->quote_open || !separates(*line, separator)); line++)
      row->quote_open ^= *line == '"' && *start == '"';
    row->cells[column] = unquoted(trimmed(start, line));
    if (row->cells[column].length) row->count = column + 1;
    if (ends_line(*line++)) return;
  }
}

bool cell_is_one_of(Cell cell, const char *const *words) {
  for (; *words; words++)
    if (strlen(*words) == cell.length && !strncasecmp(cell.text, *words, cell.length)) return true;
  return false;
}

Cell cell_without_unit(Cell cell) {
  size_t length = 0;
  while (length < cell.length && !strchr("([/", cell.text[length])) length++;
  while (length && strchr(" \r", cell.text[length - 1])) length--;
  return (Cell){cell.text, length};
}

bool cell_is_number(Cell cell) {
  double value;
  return decimals_read(&(Decimals){0}, 0, cell.text, cell.length, &value);
}

int row_count_numbers(const Row *row) {
  int count = 0;
  for (int i = 0; i < row->count; i++) count += cell_is_number(row->cells[i]);
  return count;
}
