/* Points of the mesh at which a function is read. Every rank holds the whole list. */
#ifndef HJDG_OUTPUT_PROBES_H
#define HJDG_OUTPUT_PROBES_H

#include "output/cell_finder.h"
#include "output/quantity.h"

enum { ALL_INSIDE = -1 };

/* If the space has an open part, a point is moved onto the mesh by up to the first share of a
 * cell's longest face, which covers a circle of eight chords. It is then moved out of a barrier by
 * up to the second. */
#define REACH_OF_WALL 0.1
#define REACH_OF_BARRIER 0.02

typedef struct {
  const Space *space;
  int count;
  const Point *points;
  bool exact;        /* a point beside the mesh is not moved onto it */
  Point *places;     /* where they are read, on the rank that answers */
  LocalIndex *cell;  /* the owned cell that answers for a point, or NOT_HERE */
  int first_outside; /* the first point that lies in no cell of any rank, or ALL_INSIDE */
} Probes;

/* Collective. A point that several cells touch, to round-off, goes to the one with the lowest id.
 * On an interval y is ignored. `points` must outlive the result. */
Status probes_locate(Pool *pool, const Space *space, int count, const Point *points,
                     Probes *probes);

/* The same for probes whose members up to `exact` are set, with a finder that serves many lists. */
Status probes_find(Pool *pool, CellFinder *finder, Probes *probes);

/* Collective. Fills `values[count]` on every rank, with NAN for a point outside. */
void probes_evaluate(const Probes *probes, Quantity quantity, double *values);

#endif
