/* A CSV file of numbers that a run wrote. */
#ifndef HJDG_PLOT_COLUMNS_H
#define HJDG_PLOT_COLUMNS_H

#include "base/pool.h"
#include "case/row.h"

typedef struct {
  const char *path;
  Row header;
  size_t rows, stride;
  double *values; /* [column * stride + row] */
} Columns;

/* Ignores a last line without its end, which a running job may be writing. */
Status columns_read(Pool *pool, const char *path, Columns *columns);

/* NULL if there is no such column. */
const double *columns_find(const Columns *columns, const char *name);

/* The same, for a column whose absence is damage. */
Status columns_require(const Columns *columns, const char *name, const double **column);

#endif
