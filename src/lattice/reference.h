/* The lattice of a reference cell, and functions that are linear between its nodes. */
#ifndef HJDG_LATTICE_REFERENCE_H
#define HJDG_LATTICE_REFERENCE_H

#include "base/pool.h"
#include "element/basis.h"
#include "lattice/lattice_tables.h"

#include <math.h>

/* Its order is the degree of the basis, which must be at least 1. */
Status lattice_tables_create(Pool *pool, const Basis *basis, LatticeTables *lattice);

/* Whether the modes determine the values at the nodes and the other way round. With P^k on a
 * rectangle there are more nodes than modes. */
static inline bool lattice_matches_modes(const LatticeTables *lattice) {
  return lattice->nodes == lattice->modes;
}

/* The node nearest to a point of the reference cell. On a triangle, give one of the nodes. */
static inline int lattice_node_at(const LatticeTables *lattice, Point at) {
  return lattice->at[lround(at.x * lattice->order)][lround(at.y * lattice->order)];
}

/* The polynomial through, or else nearest to, the values. A constant stays one to the bit. */
void lattice_fit(const LatticeTables *lattice, const double *values, double *modes);

/* Moves `value` into the range of the values at the nodes of the subcell that holds the point. */
double lattice_confine(const LatticeTables *lattice, const double *values, Point at, double value);

/* The function that has the values at the nodes, and is linear in each subcell. */
double lattice_interpolate(const LatticeTables *lattice, const double *values, Point at);

#endif
