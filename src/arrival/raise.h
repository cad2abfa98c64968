/* Raises one cell from the monotone times to high order, if the time is smooth there. */
#ifndef HJDG_ARRIVAL_RAISE_H
#define HJDG_ARRIVAL_RAISE_H

#include "arrival/galerkin.h"

typedef struct {
  TimeField *field;
  Galerkin *galerkin;
  double extent; /* of the mesh */
  int face_points;
  double along[MAX_LATTICE_ORDER + 1];
  /* From the nodes of a face to those points, in a cell that is not smooth and in one that is. */
  double to_face_points[2][MAX_LATTICE_ORDER + 1][MAX_LATTICE_ORDER + 1];
} Raiser;

Status raiser_create(Pool *pool, TimeField *field, Raiser *raiser);

/* What a cell knows of its faces, as a bit for each. */
typedef struct {
  unsigned upwind; /* the cell across has been dealt with, and is to be used */
  unsigned closed; /* a wall, or a barrier in the cell across: no ray may enter unannounced */
} Faces;

/* Replaces the monotone times of up to CELLS_AT_ONCE owned cells, none of them upwind of another.
 * If a cell is not smooth, its times still move by as much as those upwind have. */
void raise_cells(const Raiser *raiser, int count, const LocalIndex *cells, const Faces *faces);

#endif
