/* The points of the front at one output time. */
#ifndef HJDG_PLOT_FRONT_TABLE_H
#define HJDG_PLOT_FRONT_TABLE_H

#include "plot/timeline.h"

#include <stdbool.h>

enum { MOST_FRONTS = 41 }; /* in one picture */

typedef struct {
  size_t count;
  const double *line, *x, *y;
} FrontTable;

Status front_table_read(Pool *pool, const Timeline *fronts, int64_t entry, FrontTable *front);

/* Whether a front that a picture would show has a line. On an interval there are only points. */
Status front_tables_have_lines(const Timeline *fronts, bool *found);

#endif
