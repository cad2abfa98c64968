/* The upwind discontinuous Galerkin equations for H(grad T) = 1 in a cell.
 *
 * The time is start + factor * u, for a polynomial u. The factor is 1, the cone of a point, or the
 * formula of a region; where it vanishes, the time is given. As H is homogeneous, the equation is
 * v . grad T = 1 for the velocity v of the rays, and Newton's method holds v fixed in turn. */
#ifndef HJDG_ARRIVAL_GALERKIN_H
#define HJDG_ARRIVAL_GALERKIN_H

#include "arrival/time_field.h"

enum { CELLS_AT_ONCE = 4 }; /* one in each SIMD lane; a cell's result does not depend on the rest */

typedef struct Galerkin Galerkin;

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created);

/* The points along a face at which inflow is given, as fractions of it. Returns their number. */
int galerkin_face_points(const Galerkin *galerkin, double *along);

/* For a cell without barriers. */
typedef struct {
  LocalIndex cell;
  CellMap map;
  int origin;     /* that gives the factor, or NO_ORIGIN */
  unsigned given; /* a bit for each face with times from its other side */
  double inflow[MAX_FACES][MAX_LATTICE_ORDER + 1];
  const double *guess; /* times at the nodes; NULL for a multiple of the factor */
  double tolerance;    /* of |H - 1| */

  /* The solution, if the iteration has found one within the tolerance. */
  bool solved;
  double greatest_speed; /* on rough ground only */
  double residual;       /* the largest |H - 1| at the centres of the subcells */
  double u[MAX_LATTICE_NODES], times[MAX_LATTICE_NODES];
  double entry[MAX_FACES]; /* the largest sine of the angle at which rays enter by each face */
} CellProblem;

/* At most CELLS_AT_ONCE. */
void galerkin_solve(Galerkin *galerkin, int count, CellProblem *const *problems);

#endif
