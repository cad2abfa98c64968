/* Numbers in a data file, whose decimal mark may be a point or a comma. */
#ifndef HJDG_CASE_DECIMALS_H
#define HJDG_CASE_DECIMALS_H

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

/* How a file has used one mark so far. In 1,234 or 1.234 it might group thousands. */
typedef struct {
  bool surely_decimal;
  int doubtful_line; /* 0: none */
  char doubtful[16];
} MarkUse;

/* Zeroed at the start of a file. */
typedef struct {
  MarkUse point, comma;
} Decimals;

/* Whether the `length` bytes at `text` are one finite number, and if so which. */
bool decimals_read(Decimals *decimals, int line, const char *text, size_t length, double *value);

/* At the end of the file: fails if the other numbers do not settle a doubtful one. */
Status decimals_check(const Decimals *decimals, const char *name);

#endif
