/* Finds the owned cell that holds a point, in about logarithmic time. Not collective. */
#ifndef HJDG_OUTPUT_CELL_FINDER_H
#define HJDG_OUTPUT_CELL_FINDER_H

#include "parallel/domain.h"

enum { NOT_HERE = -1 };

typedef struct {
  const Domain *domain;
  size_t leaves;
  Bounds *boxes;   /* of runs of cells: the root is 1, and the halves of i are 2 i and 2 i + 1 */
  LocalIndex last; /* the cell that was found last, which often holds the next point too */
} CellFinder;

Status cell_finder_create(Pool *pool, const Domain *domain, CellFinder *finder);

/* Of the cells that touch the point, to round-off, the one with the lowest id; or NOT_HERE. On an
 * interval y must be 0. */
LocalIndex cell_finder_find(CellFinder *finder, Point point);

/* Calls `visit` for each cell that lies within `reach` times its size of the point, and maybe more.
 */
typedef void NearCellVisitor(void *context, LocalIndex cell);
void cell_finder_visit(const CellFinder *finder, Point point, double reach, NearCellVisitor *visit,
                       void *context);

#endif
