/* The arcs of all ranks, joined end to end. Their order does not depend on the partition. */
#ifndef HJDG_FRONT_POLYLINES_H
#define HJDG_FRONT_POLYLINES_H

#include "front/contour.h"

/* A closed line repeats its first point. On an interval each line is one point. */
typedef struct {
  size_t line_count, point_count;
  size_t *ends; /* [line]: the number of points up to its last */
  Point *points;
} Polylines;

/* Collective. Gives the lines to rank 0. Those too long for it are left out, with a notice. */
Status polylines_join(Pool *pool, const Domain *domain, const Contour *contour, Polylines *lines);

#endif
