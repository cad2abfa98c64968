/* The front: the border of the region where phi < 0, without the walls. */
#ifndef HJDG_FRONT_CONTOUR_H
#define HJDG_FRONT_CONTOUR_H

#include "front/cut.h"

typedef struct {
  double length, area; /* over the whole mesh, with the same bits on any number of ranks */
  size_t arc_count;
  Arc *arcs; /* of this rank's cells */
} Contour;

/* Collective. */
Status contour_trace(Pool *pool, const Lagrange *lagrange, const CellArray *phi, Contour *contour);

#endif
