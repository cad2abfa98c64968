/* The lattice of a reference cell, as the numbers that the kernel needs.
 *
 * Its nodes are the equally spaced Lagrange nodes of order k, corners first. They cut a triangle
 * into k^2 small triangles, a rectangle into 2 k^2, and a segment into k small segments. */
#ifndef HJDG_LATTICE_LATTICE_TABLES_H
#define HJDG_LATTICE_LATTICE_TABLES_H

#include "element/tables.h"

enum {
  MAX_LATTICE_ORDER = 6,
  MAX_LATTICE_NODES = (MAX_LATTICE_ORDER + 1) * (MAX_LATTICE_ORDER + 1),
  MAX_SUBCELLS = 2 * MAX_LATTICE_ORDER * MAX_LATTICE_ORDER,
  MAX_LATTICE_POINTS = MAX_LATTICE_NODES + MAX_SUBCELLS,
  NO_FACE = -1
};

/* node[1] and node[2] lie one step from node[0] along the two reference axes, forwards if `sense`
 * is 1 and backwards if it is -1. On a segment node[2] repeats node[0]. Edge i runs from node i to
 * the next, anticlockwise; on a segment it is node i. */
typedef struct {
  uint8_t node[3];
  int8_t face[3]; /* that each edge lies on, or NO_FACE */
  int8_t sense;
} Subcell;

typedef struct {
  Shape shape;
  int order, modes, nodes, face_nodes, subcells;
  Point point[MAX_LATTICE_POINTS]; /* the nodes, then the centres of the subcells */
  uint8_t at[MAX_LATTICE_ORDER + 1][MAX_LATTICE_ORDER + 1]; /* the node so many steps along each */
  uint8_t on_face[MAX_FACES][MAX_LATTICE_ORDER + 1];        /* in the order that the face runs */
  Subcell subcell[MAX_SUBCELLS];
  Matrix to_nodes, from_nodes; /* the second by least squares, if there are more nodes than modes */
} LatticeTables;

#endif
