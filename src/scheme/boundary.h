/* Which condition each wall has, and the data of those that have some. */
#ifndef HJDG_SCHEME_BOUNDARY_H
#define HJDG_SCHEME_BOUNDARY_H

#include "scheme/discretisation.h"
#include "space/cell_map.h"

typedef struct Boundary Boundary;

/* Checks the case's names against the mesh. Data are sampled at the points of the element's face
 * rule. */
Status boundary_create(Pool *pool, Discretisation on, Boundary **created);

bool boundary_has_data(const Boundary *boundary, Side wall);
bool boundary_data_move(const Boundary *boundary, Side wall);

/* The datum a fraction `along` of the way along a wall that has data. */
double boundary_value(const Boundary *boundary, Side wall, double along, double time);

/* From now on boundary_update keeps the data of this wall in `values`, `stride` apart. */
Status boundary_attach(Pool *pool, Boundary *boundary, Side wall, double *values, int stride);

/* The walls of the owned cells that are `held`, once all walls are attached. */
typedef struct BoundaryPart BoundaryPart;
Status boundary_part(Pool *pool, const Boundary *boundary, const bool *held, BoundaryPart **part);

/* From now on boundary_update leaves out all other walls; with NULL, none. */
void boundary_select(Boundary *boundary, const BoundaryPart *part);

/* Returns the largest |value| on this rank's walls, which is infinite if one is not a number. */
double boundary_update(Boundary *boundary, double time);

#endif
