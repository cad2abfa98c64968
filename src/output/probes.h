/* Points of the mesh at which a function is read. Every rank holds the whole list. */
#ifndef HJDG_OUTPUT_PROBES_H
#define HJDG_OUTPUT_PROBES_H

#include "output/cell_finder.h"
#include "output/quantity.h"

enum { ALL_INSIDE = -1 };

typedef struct {
  const Space *space;
  int count;
  const Point *points;
  LocalIndex *cell;  /* the owned cell that answers for a point, or NOT_HERE */
  int first_outside; /* the first point that lies in no cell of any rank, or ALL_INSIDE */
} Probes;

/* Collective. A point that several cells touch, to round-off, goes to the one with the lowest id.
 * On an interval y is ignored. `points` must outlive the result. */
Status probes_locate(Pool *pool, const Space *space, int count, const Point *points,
                     Probes *probes);

/* The same for probes whose first three members are set, with a finder that serves many lists. */
Status probes_find(Pool *pool, CellFinder *finder, Probes *probes);

/* Collective. Fills `values[count]` on every rank, with NAN for a point outside. */
void probes_evaluate(const Probes *probes, Quantity quantity, double *values);

#endif
