/* The lattice of all the owned cells, with its nodes numbered. A node on the border between ranks
 * has a twin on each of them. */
#ifndef HJDG_ARRIVAL_GRID_H
#define HJDG_ARRIVAL_GRID_H

#include "arrival/post.h"
#include "element/basis.h"
#include "lattice/reference.h"
#include "mesh/geometry.h"
#include "space/cell_map.h"

enum { NODE_RECORD = 2 }; /* doubles that the post carries for a node */

/* A subcell, from one of its corners. On an interval the two other corners are the same. */
typedef struct {
  uint8_t subcell, other[2];
  uint8_t edge[2], opposite; /* of the subcell: those to the other corners, and between them */
  Point step[2];             /* to the other corners, in the reference cell */
} Wedge;

enum { MOST_WEDGES = 6 };

/* The wedges at a node of a cell. */
typedef struct {
  int count;
  Wedge wedges[MOST_WEDGES];
} Fan;

typedef struct {
  const Domain *domain;
  Basis basis; /* of degree 1 or more, and with a mode for each node of a cell */
  LatticeTables tables;
  int corners; /* of a subcell */
  Fan fans[MAX_LATTICE_NODES];
  Point normals[MAX_FACES]; /* of the reference cell: outward, of length |face| / |cell| */

  LocalIndex node_count;
  const LocalIndex *nodes; /* [cell][node of the cell] */
  bool *shared;            /* [node]: it has twins */
  Post post;
} Grid;

static inline Basis grid_basis(Shape shape, int degree) {
  return basis_create(shape, degree > 0 ? degree : 1, shape == SHAPE_RECTANGLE);
}

/* The images of the reference axes in a cell. */
typedef struct {
  Point along[2];
} Axes;

static inline Axes grid_axes(const Grid *grid, LocalIndex cell) {
  const int faces = grid->domain->faces;
  const Point *corner = grid->domain->corner + (size_t)cell * faces;
  return (Axes){
      {point_difference(corner[1], corner[0]), point_difference(corner[faces - 1], corner[0])}};
}

static inline Point combine(const Point vectors[2], Point shares) {
  return (Point){vectors[0].x * shares.x + vectors[1].x * shares.y,
                 vectors[0].y * shares.x + vectors[1].y * shares.y};
}

/* The normal of a face, of length |face| / |cell|. */
static inline Point grid_outward(const Grid *grid, const CellMap *map, int face) {
  return combine(map->gradient, grid->normals[face]);
}

/* Collective. */
Status grid_create(Pool *pool, const Domain *domain, int degree, Grid *grid);

/* Collective. Gives each of `values[cell][node of the cell]` the least value at its node. */
Status grid_take_least(Grid *grid, double *values);

#endif
