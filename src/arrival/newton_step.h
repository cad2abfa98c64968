/* The arithmetic of galerkin.h, on several cells at once. */
#ifndef HJDG_ARRIVAL_NEWTON_STEP_H
#define HJDG_ARRIVAL_NEWTON_STEP_H

#include "arrival/galerkin.h"
#include "element/element.h"

enum { MOST_SAMPLES = MAX_POINTS + MAX_FACES * MAX_FACE_MODES + MAX_LATTICE_NODES };
enum { ROW = PADDED(MAX_MODES + 1) }; /* of the matrix, with the right side after the modes */
enum { VALUE, BY_X, BY_Y, PARTS };    /* a function, and its derivatives in the reference cell */

/* The samples are the quadrature points of the cell, then those of its faces, and then its nodes,
 * which have only a factor. */
typedef struct {
  int modes, inner, weighted, count; /* the last three are the ends of those ranges */
  Point points[MOST_SAMPLES];
  double weights[MOST_SAMPLES];
  uint8_t face[MOST_SAMPLES];
  uint8_t medium[MOST_SAMPLES]; /* the nearest inner sample, whose medium it takes */
  double basis[MOST_SAMPLES][MAX_MODES][PARTS];
} SampleTables;

typedef struct {
  Lanes factor[PARTS];
  Lanes inflow; /* on a face: the time, less the start */

  Lanes time, direction[2], pace, residual; /* less the start; of the rays; 1 / |v|; H - 1 */
} SampleState;

/* The cone of a Randers metric. In a lane without one, `flat` is 1 and the rest gives no NaN. */
typedef struct {
  Lanes offset[2], along[2][2]; /* of the cell's first corner from the apex; as in CellMap */
  Lanes xx, xy, yy, drift[2], flat;
} Cones;

typedef struct {
  const SampleTables *tables;
  const Medium *medium;
  Lanes gradient[2][2];        /* of the two reference coordinates */
  Lanes outward[MAX_FACES][2]; /* of length |face| / |cell| */
  Lanes given[MAX_FACES];      /* 1 or 0 */
  Lanes u[MAX_MODES];
  Lanes turn; /* the square of the largest change of direction in the last tracing */
  Lanes coefficients[MAX_POINTS][MAX_COEFFICIENTS];
  SampleState samples[MOST_SAMPLES];
  Lanes rows[MOST_SAMPLES][ROW], matrix[MAX_MODES][ROW];
} Iterate;

/* Sets the factors of all samples to the cone, or to 1. */
void iterate_factor(Iterate *iterate, const Cones *cones);

/* Brings the weighted samples up to date with u. */
void iterate_trace(Iterate *iterate);

/* Changes u in the lanes that have a bit in `active`. If it fails, u is no longer finite. */
void iterate_step(Iterate *iterate, unsigned active);

#endif
