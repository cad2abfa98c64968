/* Orders points along a Hilbert curve, so that any run of them is compact. */
#ifndef HJDG_MESH_HILBERT_H
#define HJDG_MESH_HILBERT_H

#include "mesh/mesh.h"

enum { HILBERT_BITS = 44 };

/* How far along the curve through `bounds` a point inside them lies. */
uint64_t hilbert_distance(Bounds bounds, Point point);

/* `order[i]` is the index of the i-th point on the curve. Points on a line of constant y come in
 * order of x. */
Status hilbert_order(Pool *pool, const Point *points, LocalIndex count, LocalIndex **order);

/* The same for the centres of the cells. */
Status hilbert_order_cells(Pool *pool, const Mesh *mesh, LocalIndex **order);

#endif
