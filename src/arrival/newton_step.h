/* The arithmetic of galerkin.h, on several cells at once. */
#ifndef HJDG_ARRIVAL_NEWTON_STEP_H
#define HJDG_ARRIVAL_NEWTON_STEP_H

#include "arrival/galerkin.h"
#include "element/element.h"

typedef double Lanes __attribute__((vector_size(CELLS_AT_ONCE * sizeof(double))));

enum { MOST_SAMPLES = MAX_POINTS + MAX_FACES * MAX_FACE_MODES + MAX_SUBCELLS };
enum { ROW = PADDED(MAX_MODES + 1) }; /* of the matrix, with the right side after the modes */
enum { VALUE, BY_X, BY_Y, PARTS };    /* a function, and its derivatives in the reference cell */

/* The samples are the quadrature points of the cell, then those of its faces, and then the centres
 * of its subcells, where the residual is only checked. */
typedef struct {
  int modes, inner, weighted, count; /* the last three are the ends of those ranges */
  Point points[MOST_SAMPLES];
  double weights[MOST_SAMPLES];
  uint8_t face[MOST_SAMPLES], subcell[MOST_SAMPLES];
  double basis[MOST_SAMPLES][MAX_MODES][PARTS];
} SampleTables;

typedef struct {
  Lanes factor[PARTS];
  Lanes speed; /* H is this times |p| or, if the medium is anisotropic, times the H of... */
  const double *coefficients[CELLS_AT_ONCE]; /* ...these */
  Lanes inflow;                              /* on a face that has it: the time, less the start */

  Lanes time, direction[2], pace, residual; /* less the start; of the rays; 1 / |v|; H - 1 */
} SampleState;

typedef struct {
  const SampleTables *tables;
  const Medium *medium;
  Lanes gradient[2][2];        /* of the two reference coordinates */
  Lanes outward[MAX_FACES][2]; /* of length |face| / |cell| */
  Lanes given[MAX_FACES];      /* 1 or 0 */
  Lanes u[MAX_MODES];
  Lanes turn; /* the square of the largest change of direction in the last tracing */
  SampleState samples[MOST_SAMPLES];
  Lanes rows[MOST_SAMPLES][ROW], matrix[MAX_MODES][ROW];
} Iterate;

/* Brings the samples from `first` to before `end` up to date with u. */
void iterate_trace(Iterate *iterate, int first, int end);

/* Changes u in the lanes that have a bit in `active`. If it fails, u is no longer finite. */
void iterate_step(Iterate *iterate, unsigned active);

#endif
