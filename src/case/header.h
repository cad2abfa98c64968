/* Which columns of a table its header names as x and y. */
#ifndef HJDG_CASE_HEADER_H
#define HJDG_CASE_HEADER_H

#include "case/row.h"

enum { NO_COLUMN = -1 };

/* How surely a heading names an axis: as in "x position", "easting" and "x (m)". */
typedef enum { NAMES_NOT, NAMES_AMONG_WORDS, NAMES_BY_SYNONYM, NAMES_PLAINLY } Naming;

typedef struct {
  char separator;
  int width;
  int column[2];                /* the surest heading for each axis, or NO_COLUMN */
  int time_column, name_column; /* or NO_COLUMN */
  bool in_degrees;              /* x is headed as a longitude */
  Naming naming[2];
  bool repeats; /* another heading is as sure */
} Header;

/* Of a column that names the points, the surest first. Ends with NULL. */
extern const char *const NAME_HEADINGS[];

/* Reads `line` as a header, with the separator that suits it best. */
Header header_read(const char *line);

#endif
