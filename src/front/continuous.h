/* Closes the jumps of phi between cells, so that its contours have no gaps and no doubles. */
#ifndef HJDG_FRONT_CONTINUOUS_H
#define HJDG_FRONT_CONTINUOUS_H

#include "front/lagrange.h"

typedef struct {
  double *values;    /* [owned cell][node] */
  NodeSet *troubled; /* [owned cell]: the nodes that lie in or on a troubled cell */
} NodeValues;

/* Collective. A node that cells share has, in each, the middle of the range of their values. A cell
 * that is far from 0 keeps its own: closing a large jump there, as at the edge of a narrow band,
 * would overshoot into a false contour. */
Status continuous_values(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                         NodeValues *nodal);

/* Collective. Gives each of `values[owned cell][node]` the least of all the cells at its node. */
Status continuous_least(const Lagrange *lagrange, const Domain *domain, double *values);

#endif
