/* Reads and writes phi by its values at the nodes of the lattice, for all that replaces it between
 * steps. A minimum that is taken there does not overshoot there, as a projection would. */
#ifndef HJDG_SCHEME_NODAL_H
#define HJDG_SCHEME_NODAL_H

#include "space/cell_list.h"
#include "space/sampler.h"
#include "space/space.h"

typedef struct {
  const Space *space; /* of degree 1 or more, with phi's modes alone */
  LatticeTables lattice;
  struct Safeguard *safeguard; /* or NULL, as is the next */
  const TroubledCells *troubled;
  Sampler *obstacle; /* or NULL */
} Nodal;

Status nodal_create(Pool *pool, const Space *space, struct Safeguard *safeguard, Sampler *obstacle,
                    Nodal *nodal);

void nodal_points(const Nodal *nodal, LocalIndex cell, Point *points);

/* Fills `values[formula][node]`. A formula that jumps on a face has the cell's own value there. */
void nodal_sample(const Nodal *nodal, Sampler *sampler, double time, LocalIndex cell,
                  double *values);

void nodal_read(const Nodal *nodal, const double *state, LocalIndex cell, double *values);
void nodal_write(const Nodal *nodal, double *state, LocalIndex cell, const double *values);

/* Raises `values` to the obstacle, if there is one. */
void nodal_clear_obstacle(const Nodal *nodal, double time, LocalIndex cell, double *values);

/* Takes the least of phi and `cap`, and leaves the bits of a cell that is nowhere above it. */
void nodal_lower(const Nodal *nodal, double *state, LocalIndex cell, const double *cap);

#endif
