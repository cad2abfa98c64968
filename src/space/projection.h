/* The L2 projection of a formula on the polynomials of a cell. */
#ifndef HJDG_SPACE_PROJECTION_H
#define HJDG_SPACE_PROJECTION_H

#include "element/element.h"
#include "space/sampler.h"
#include "space/space.h"

typedef struct {
  const Space *space;
  Sampler *sampler;
  Quadrature rule;
  Matrix from_points;
  double *values;
} Projection;

Status projection_create(Pool *pool, const Fields *fields, const Space *space, Expr formula,
                         Projection *projection);

/* Fills `modes`. A constant gives exact zeros in the higher ones. Returns false, with the message
 * set to the place, if the formula is not finite in the cell. */
bool projection_in_cell(Projection *projection, double time, LocalIndex cell, double *modes);

/* Collective. Fills phi's modes in every owned cell from a formula, given at `place`. */
Status project_formula(const Fields *fields, const Space *space, const char *place, Expr formula,
                       double *state);

#endif
