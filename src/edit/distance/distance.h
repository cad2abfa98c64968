/* Signed distances at the nodes of the cells: along straight lines, and through periodic sides.
 * Every rank holds the whole border that they are measured from, so the result is the same on any
 * number of ranks. A node keeps its side of the border. */
#ifndef HJDG_DISTANCE_DISTANCE_H
#define HJDG_DISTANCE_DISTANCE_H

#include "edit/distance/zero_set.h"

typedef struct {
  const Nodal *nodal;
  Images images;
  ZeroFinder *finder; /* on the present mesh */
} Distances;

/* Both are collective. `nodal` must outlive the result. */
Status distances_create(Pool *pool, const Nodal *nodal, Distances *distances);
Status distances_attach(Pool *mesh_pool, Distances *distances);

/* The distance from one border. */
typedef struct {
  const Nodal *nodal;
  CellList cells;
  ArcTree *tree; /* NULL if there is no border */
  ZeroSet set;   /* empty for points */
} DistanceField;

/* Collective. From the zero set of a function in the listed cells. */
Status distance_to_zero_set(Pool *pool, const Distances *distances, CellFunction function,
                            CellList cells, DistanceField *field);

/* From some points, at least one, in every owned cell. */
Status distance_to_points(Pool *pool, const Distances *distances, int count, const Point *points,
                          DistanceField *field);

/* At the nodes of the cell at `place` in the field's list. Without a border, the size is that of
 * the mesh. */
void distance_at_nodes(const DistanceField *field, LocalIndex place, double *values);

#endif
