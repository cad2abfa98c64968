#include "case/header.h"

#include "base/types.h"

#include <ctype.h>
#include <string.h>

static const char *const AXIS_NAMES[2][12] = {{"x", "easting", "east", "longitude", "lon", "lng",
                                               "xcoord", "xpos", "posx", "points:0", "points_0"},
                                              {"y", "northing", "north", "latitude", "lat",
                                               "ycoord", "ypos", "posy", "points:1", "points_1"}};

const char *const NAME_HEADINGS[] = {"name", "label", "station", "site", "probe", "id", NULL};

static bool is_of_word(char letter) { return isalnum((unsigned char)letter) || letter & 0x80; }

static bool mentions(Cell cell, const char *const *words) {
  for (size_t start = 0, end; start < cell.length; start = end + 1) {
    for (end = start; end < cell.length && is_of_word(cell.text[end]);) end++;
    if (cell_is_one_of((Cell){cell.text + start, end - start}, words)) return true;
  }
  return false;
}

static Naming naming_of(Cell heading, int axis) {
  const Cell name = cell_without_unit(heading);
  if (cell_is_one_of(name, AXIS_NAMES[axis]))
    return name.length == 1 ? NAMES_PLAINLY : NAMES_BY_SYNONYM;
  return mentions(name, AXIS_NAMES[axis]) && !mentions(name, AXIS_NAMES[1 - axis])
             ? NAMES_AMONG_WORDS
             : NAMES_NOT;
}

static Naming naming_of_time(Cell heading) {
  static const char *const words[] = {"time", "times", "t", "t0", "start", "delay", NULL};
  const Cell name = cell_without_unit(heading);
  if (cell_is_one_of(name, (const char *[]){"time", NULL})) return NAMES_PLAINLY;
  if (cell_is_one_of(name, words)) return NAMES_BY_SYNONYM;
  return mentions(name, words) ? NAMES_AMONG_WORDS : NAMES_NOT;
}

/* Its place among NAME_HEADINGS, or else their number. */
static int rank_as_name(Cell heading) {
  int rank = 0;
  while (NAME_HEADINGS[rank] &&
         !cell_is_one_of(heading, (const char *[]){NAME_HEADINGS[rank], NULL}))
    rank++;
  return rank;
}

static Header read_headings(const char *line, char separator) {
  Row row;
  row_split(line, separator, &row);
  Header header = {.separator = separator,
                   .column = {NO_COLUMN, NO_COLUMN},
                   .time_column = NO_COLUMN,
                   .name_column = NO_COLUMN};
  Naming time_naming = NAMES_NOT;
  int name_rank = COUNT_OF(NAME_HEADINGS) - 1;
  bool tied[2] = {false, false};
  for (const Cell *cell = row.cells; cell < row.cells + row.count; cell++) {
    if (separator == ' ' && !cell_without_unit(*cell).length) continue; /* the unit of the last */
    for (int axis = 0; axis < 2; axis++) {
      const Naming naming = naming_of(*cell, axis);
      if (naming == NAMES_NOT || naming < header.naming[axis]) continue;
      tied[axis] = naming == header.naming[axis];
      header.naming[axis] = naming;
      header.column[axis] = header.width;
      if (axis == 0)
        header.in_degrees = mentions(*cell, (const char *[]){"longitude", "lon", "lng", NULL});
    }
    if (naming_of_time(*cell) > time_naming) {
      time_naming = naming_of_time(*cell);
      header.time_column = header.width;
    }
    if (rank_as_name(*cell) < name_rank) {
      name_rank = rank_as_name(*cell);
      header.name_column = header.width;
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
