/* The upwind discontinuous Galerkin equations for H(grad T) = 1 in a cell.
 *
 * The time is start + factor * u, for a polynomial u. The factor is 1, the cone of a point, or the
 * formula of a region; where it vanishes, the time is given. As H is homogeneous, the equation is
 * v . grad T = 1 for the velocity v of the rays, and Newton's method holds v fixed in turn. */
#ifndef HJDG_ARRIVAL_GALERKIN_H
#define HJDG_ARRIVAL_GALERKIN_H

#include "arrival/medium/lanes.h"
#include "arrival/time_field.h"

enum { MOST_FACE_POINTS = MAX_FACES * (MAX_LATTICE_ORDER + 1) };

typedef struct Galerkin Galerkin;

Status galerkin_create(Pool *pool, const TimeField *field, Galerkin **created);

/* The reference points on the faces at which times go in and out, face by face. A face has as many
 * as it has nodes, and they lie symmetrically. */
const Point *galerkin_face_points(const Galerkin *galerkin);

/* For a plain cell. */
typedef struct {
  LocalIndex cell;
  CellMap map;
  CellKind kind;        /* its origin gives the factor */
  const double *inflow; /* at the face points */
  unsigned given; /* a bit for each face where that holds; the others lie partly in a region */
  double guess[MAX_LATTICE_NODES]; /* times at the nodes */

  /* The solution, if the iteration has found one. */
  bool solved;
  double residual, pace; /* the largest |H - 1|, and the least time that a ray takes for a length */
  double u[MAX_LATTICE_NODES], times[MAX_LATTICE_NODES], traces[MOST_FACE_POINTS];
  double entry[MAX_FACES]; /* the largest sine of the angle at which rays enter by each face */
} CellProblem;

/* At most LANES, one in each. A cell's result does not depend on the others. */
void galerkin_solve(Galerkin *galerkin, int count, CellProblem *problems);

#endif
