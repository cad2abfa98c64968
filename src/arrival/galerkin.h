/* The upwind discontinuous Galerkin equations for H(grad T) = 1 in one cell.
 *
 * The time is start + factor * u, for a polynomial u. The factor is 1, the cone of a point, or the
 * formula of a region; where it vanishes, the time is given. As H is homogeneous, the equation is
 * v . grad T = 1 for the velocity v of the rays, and Newton's method holds v fixed in turn. */
#ifndef HJDG_ARRIVAL_GALERKIN_H
#define HJDG_ARRIVAL_GALERKIN_H

#include "arrival/time_field.h"

typedef struct Galerkin Galerkin;

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created);

/* The points along a face at which inflow is given, as fractions of it. Returns their number. */
int galerkin_face_points(const Galerkin *galerkin, double *along);

typedef struct {
  LocalIndex cell;
  int origin;     /* that gives the factor, or NO_ORIGIN */
  unsigned given; /* a bit for each face with times from its other side */
  double inflow[MAX_FACES][MAX_LATTICE_ORDER + 1];
  const double *guess; /* times at the nodes; NULL for a multiple of the factor */
} CellProblem;

typedef struct {
  double values[MAX_LATTICE_NODES]; /* as a smooth cell of the field holds them */
  double times[MAX_LATTICE_NODES];
  double residual;         /* the largest |H - 1| */
  double entry[MAX_FACES]; /* the largest sine of the angle at which rays enter by each face */
} CellSolution;

/* For a cell without barriers. Returns false if the iteration fails, or plainly cannot bring the
 * residual down to `tolerance`. */
bool galerkin_solve(Galerkin *galerkin, const CellProblem *problem, double tolerance,
                    CellSolution *solution);

#endif
