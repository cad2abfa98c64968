/* Quadrature on the reference cells. Weights are positive and sum to 1: a rule gives the mean. */
#ifndef HJDG_ELEMENT_QUADRATURE_H
#define HJDG_ELEMENT_QUADRATURE_H

#include "base/pool.h"
#include "base/types.h"

typedef struct {
  int count;
  Point *points; /* all strictly inside the cell */
  double *weights;
} Quadrature;

/* Exact for polynomials of total degree `degree`; on a rectangle, of that degree in each variable.
 * On a segment these are the Gauss points, in increasing order. */
Status quadrature_create(Pool *pool, Shape shape, int degree, Quadrature *rule);

#endif
