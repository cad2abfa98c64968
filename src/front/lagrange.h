/* Polynomials given by their values at the nodes that the VTU files show. */
#ifndef HJDG_FRONT_LAGRANGE_H
#define HJDG_FRONT_LAGRANGE_H

#include "output/quantity.h"

enum { MAX_NODES = MAX_MODES };

typedef uint64_t NodeSet; /* a bit for each node of a cell */

typedef struct {
  Shape shape;
  int order;
  CellPoints nodes;
  int place[MAX_NODES][2];                  /* of each node, in steps of 1 / order */
  int face_node[MAX_FACES][MAX_DEGREE + 1]; /* in the order in which the face runs */
} Lagrange;

Status lagrange_create(Pool *pool, const Basis *basis, Lagrange *lagrange);

/* What each node adds to the value at a point, which is given in steps of 1 / order. */
void lagrange_weights(const Lagrange *lagrange, Point place, double *weights);
double lagrange_value(const Lagrange *lagrange, const double *values, Point place);

/* The value `along` steps along a face. The cell across the face gets the same bits, if its nodes
 * there have the same values and `order - along` is exact. */
double lagrange_face_value(const Lagrange *lagrange, const double *values, int face, double along);

/* Fills in the values of phi at the nodes of an owned cell, and returns their round-off. Those that
 * lie within it of zero become zero. */
double lagrange_sample(const Lagrange *lagrange, const CellArray *phi, LocalIndex cell,
                       double *values);

#endif
