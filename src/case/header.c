#include "case/header.h"

#include <ctype.h>
#include <string.h>

static const char *const AXIS_NAMES[2][12] = {{"x", "easting", "east", "longitude", "lon", "lng",
                                               "xcoord", "xpos", "posx", "points:0", "points_0"},
                                              {"y", "northing", "north", "latitude", "lat",
                                               "ycoord", "ypos", "posy", "points:1", "points_1"}};

static Cell without_unit(Cell cell) {
  size_t length = 0;
  while (length < cell.length && !strchr("([/", cell.text[length])) length++;
  while (length && cell.text[length - 1] == ' ') length--;
  return (Cell){cell.text, length};
}

static bool is_of_word(char letter) { return isalnum((unsigned char)letter) || letter & 0x80; }

static bool mentions(Cell cell, const char *const *words) {
  for (size_t start = 0, end; start < cell.length; start = end + 1) {
    for (end = start; end < cell.length && is_of_word(cell.text[end]);) end++;
    if (cell_is_one_of((Cell){cell.text + start, end - start}, words)) return true;
  }
  return false;
}

static Naming naming_of(Cell heading, int axis) {
  const Cell name = without_unit(heading);
  if (cell_is_one_of(name, AXIS_NAMES[axis]))
    return name.length == 1 ? NAMES_PLAINLY : NAMES_BY_SYNONYM;
  return mentions(name, AXIS_NAMES[axis]) && !mentions(name, AXIS_NAMES[1 - axis])
             ? NAMES_AMONG_WORDS
             : NAMES_NOT;
}

static Naming naming_of_time(Cell heading) {
  static const char *const words[] = {"time", "times", "t", "t0", "start", "delay", NULL};
  const Cell name = without_unit(heading);
  if (cell_is_one_of(name, (const char *[]){"time", NULL})) return NAMES_PLAINLY;
  if (cell_is_one_of(name, words)) return NAMES_BY_SYNONYM;
  return mentions(name, words) ? NAMES_AMONG_WORDS : NAMES_NOT;
}

static Header read_headings(const char *line, char separator) {
  Row row;
  row_split(line, separator, &row);
  Header header = {
      .separator = separator, .column = {NO_COLUMN, NO_COLUMN}, .time_column = NO_COLUMN};
  Naming time_naming = NAMES_NOT;
  bool tied[2] = {false, false};
  for (const Cell *cell = row.cells; cell < row.cells + row.count; cell++) {
    if (separator == ' ' && !without_unit(*cell).length) continue; /* the unit of the last */
    for (int axis = 0; axis < 2; axis++) {
      const Naming naming = naming_of(*cell, axis);
      if (naming == NAMES_NOT || naming < header.naming[axis]) continue;
      tied[axis] = naming == header.naming[axis];
      header.naming[axis] = naming;
      header.column[axis] = header.width;
    }
    if (naming_of_time(*cell) > time_naming) {
      time_naming = naming_of_time(*cell);
      header.time_column = header.width;
    }
    header.width++;
  }
  header.repeats = tied[0] || tied[1];
  return header;
}

static int count_axes(Header header) {
  return (header.column[0] != NO_COLUMN) + (header.column[1] != NO_COLUMN);
}

Header header_read(const char *line) {
  Header best = read_headings(line, SEPARATORS[0]);
  for (const char *next = &SEPARATORS[1]; *next; next++) {
    const Header header = read_headings(line, *next);
    /* Blanks also stand within headings, so they must find more, not just cut more. */
    const bool cuts_more = *next != ' ' && best.width == 1 && header.width > 1;
    if (count_axes(header) + cuts_more > count_axes(best)) best = header;
  }
  return best;
}
