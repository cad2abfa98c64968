/* The border of the region where a function is at most 0, as short arcs whose three points lie on
 * it. It is sought on a lattice twice as fine as the nodes, and on the faces where the function
 * jumps across 0. */
#ifndef HJDG_DISTANCE_ZERO_SET_H
#define HJDG_DISTANCE_ZERO_SET_H

#include "edit/distance/arc_tree.h"
#include "edit/distance/cell_function.h"

typedef struct ZeroFinder ZeroFinder;

/* Collective. `nodal` must outlive the result. */
Status zero_finder_create(Pool *pool, const Nodal *nodal, ZeroFinder **created);

/* An arc within one of this rank's cells. */
typedef struct {
  LocalIndex cell;
  CurveArc reference;
  double length; /* 1 on an interval */
} CellArc;

typedef struct {
  size_t count;
  CurveArc *arcs;   /* of all ranks, in an order that does not depend on them */
  uint64_t *inside; /* [listed cell]: a bit for each node */
  size_t own_count;
  CellArc *own; /* in the order of the listed cells */
} ZeroSet;

/* Collective. Looks in the listed cells only. Where the border ends at a wall it is continued
 * straight on for a cell's size, so that the distance to it is smooth up to the wall. A function
 * that is NaN somewhere is STATUS_INPUT. */
Status zero_set_trace(Pool *pool, ZeroFinder *finder, CellFunction function, CellList cells,
                      ZeroSet *set);

#endif
