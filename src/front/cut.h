/* The part of the front that lies in one cell. */
#ifndef HJDG_FRONT_CUT_H
#define HJDG_FRONT_CUT_H

#include "front/lagrange.h"

/* Fine steps from one node to the next. The front is sought on the lattice that they make. */
enum { FINE_STEPS = 2, MAX_FINE_SIDE = FINE_STEPS * MAX_DEGREE };
enum { MAX_CUT_ARCS = 2 * MAX_FINE_SIDE * MAX_FINE_SIDE };

/* A short piece of the front, with phi < 0 on its left. On an interval it is a single point. */
typedef struct {
  int64_t from, to; /* name its ends: the arc that follows has this one's `to` as its `from` */
  Point points[3];  /* its start, middle and end */
} Arc;

/* On an interval, the length counts the front's points and the area is a length. */
typedef struct {
  double length, area;
  int arc_count;
  Arc arcs[MAX_CUT_ARCS];
} Cut;

/* `values` are at the nodes of an owned cell, and agree with its neighbours' on the faces.
 * Between two `troubled` nodes, phi is kept within their values. */
void cut_cell(const Lagrange *lagrange, const Domain *domain, LocalIndex cell, const double *values,
              NodeSet troubled, Cut *cut);

#endif
