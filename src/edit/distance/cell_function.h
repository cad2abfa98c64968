/* A function on the mesh whose zero set is wanted: phi, or a formula. It is read a cell at a time.
 */
#ifndef HJDG_DISTANCE_CELL_FUNCTION_H
#define HJDG_DISTANCE_CELL_FUNCTION_H

#include "scheme/discretisation.h"
#include "scheme/safeguard/nodal.h"

typedef enum { CELL_INSIDE, CELL_OUTSIDE, CELL_MAY_BE_CUT } CellSide;

/* Inside is where it is at most 0. */
typedef struct {
  CellSide (*select)(void *context, LocalIndex cell);
  /* At reference points of the cell that was last selected, if that may be cut. */
  void (*evaluate)(void *context, int count, const Point *reference, double *values);
  void *context;
  bool extends; /* whether the points may lie a little outside the cell */
} CellFunction;

/* May change the values at the nodes of a troubled cell, and tells whether it has. */
typedef struct {
  bool (*apply)(void *context, LocalIndex cell, double *values); /* or NULL */
  void *context;
} NodeRevision;

/* phi as the outputs show it, but linear between the nodes of a cell that `revision` changes. The
 * arguments must outlive the result. */
Status cell_function_of_state(Pool *pool, const Nodal *nodal, const CellArray *phi,
                              NodeRevision revision, CellFunction *function);

/* A formula at t = 0. One that uses fields is known only within the mesh. */
Status cell_function_of_formula(Pool *pool, Discretisation on, Expr formula,
                                CellFunction *function);

#endif
