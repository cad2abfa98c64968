/* The discrete derivatives of Feng and Lewis on an interval, as one small matrix for each cell.
 *
 * From phi come the two one-sided derivatives q-, q+, and from those the four p--, p-+, p+-, p++.
 * All are linear in the modes of five cells and in the two boundary values. */
#ifndef HJDG_SCHEME_STENCIL_H
#define HJDG_SCHEME_STENCIL_H

#include "element/tables.h"
#include "space/space.h"

enum { LINE_MAX_DEGREE = 4, LINE_MODES = LINE_MAX_DEGREE + 1, ENDS = 2 };
enum { STENCIL_REACH = 2, STENCIL_CELLS = 2 * STENCIL_REACH + 1 };

typedef enum {
  PART_PHI,
  PART_SLOPE,  /* (q- + q+) / 2 */
  PART_PXX,    /* (p-+ + p+-) / 2 */
  PART_MOMENT, /* p-- - p-+ - p+- + p++ */
  PARTS
} Part;

typedef struct {
  double modes[PARTS][LINE_MODES];
} Parts;

/* What one unit of each input adds to the cell's parts. */
typedef struct {
  LocalIndex cells[STENCIL_CELLS]; /* from left to right; NO_NEIGHBOUR past a wall */
  Parts by_mode[STENCIL_CELLS][LINE_MODES], by_datum[ENDS];
} Stencil;

/* A wall without data has zero slope. */
void stencil_create(const Domain *domain, const Tables *tables, const bool has_datum[ENDS],
                    LocalIndex cell, Stencil *stencil);

/* `state` is laid out [cell][mode]. */
Parts stencil_apply(const Stencil *stencil, int modes, const double *state,
                    const double data[ENDS]);

#endif
