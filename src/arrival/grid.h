/* The lattice of all the owned cells, with its nodes numbered. A node on the border between ranks
 * has a twin on each of them. */
#ifndef HJDG_ARRIVAL_GRID_H
#define HJDG_ARRIVAL_GRID_H

#include "arrival/post.h"
#include "element/basis.h"
#include "lattice/reference.h"

enum { NODE_RECORD = 2 }; /* doubles that the post carries for a node */

typedef struct {
  const Domain *domain;
  Basis basis; /* of degree 1 or more, and with a mode for each node of a cell */
  LatticeTables tables;
  int corners; /* of a subcell */

  LocalIndex node_count;
  const LocalIndex *nodes; /* [cell][node of the cell] */
  bool *shared;            /* [node]: it has twins */
  Post post;
} Grid;

static inline Basis grid_basis(Shape shape, int degree) {
  return basis_create(shape, degree > 0 ? degree : 1, shape == SHAPE_RECTANGLE);
}

/* Collective. */
Status grid_create(Pool *pool, const Domain *domain, int degree, Grid *grid);

/* Collective. Gives each of `values[cell][node of the cell]` the least value at its node. */
Status grid_take_least(Grid *grid, double *values);

#endif
