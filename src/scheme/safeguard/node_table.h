/* Formulas of the place, tabulated at the lattice's nodes in each cell. */
#ifndef HJDG_SCHEME_NODE_TABLE_H
#define HJDG_SCHEME_NODE_TABLE_H

#include "lattice/lattice_tables.h"
#include "scheme/discretisation.h"
#include "space/sampler.h"

typedef struct {
  const Domain *domain;
  const LatticeTables *lattice;
  Sampler *sampler;
  int formulas, points, width; /* the last is their product */
  double *values;              /* [owned cell][formula][point] */
} NodeTable;

/* Samples the first `points` of the lattice, at t = 0. */
Status node_table_create(Pool *pool, Discretisation on, const LatticeTables *lattice, int points,
                         ExprList formulas, NodeTable *table);

/* Samples one cell afresh. */
void node_table_refill(const NodeTable *table, double time, LocalIndex cell);

/* The first points of a cell's lattice, each moved a trifle inwards, so that a formula which jumps
 * on a face has the cell's own value there. */
void nodes_inside_cell(const Domain *domain, const LatticeTables *lattice, LocalIndex cell,
                       int count, Point *points, Label *regions);

#endif
