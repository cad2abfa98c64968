/* The L2 projection of a formula on the polynomials of a cell. */
#ifndef HJDG_SCHEME_PROJECTION_H
#define HJDG_SCHEME_PROJECTION_H

#include "element/element.h"
#include "scheme/operator.h"
#include "scheme/space/sampler.h"

typedef struct {
  const Space *space;
  Sampler *sampler;
  Quadrature rule;
  Matrix from_points;
  double *values;
} Projection;

Status projection_create(Pool *pool, OperatorSpec spec, const Space *space, Expr formula,
                         Projection *projection);

/* Fills `modes`. A constant gives exact zeros in the higher ones. Returns false, with the message
 * set to the place, if the formula is not finite in the cell. */
bool projection_in_cell(Projection *projection, double time, LocalIndex cell, double *modes);

/* Collective. Fills phi's modes in every owned cell from the formula that the case has at `key`. */
Status project_formula(OperatorSpec spec, const Space *space, const char *key, Expr formula,
                       double *state);

#endif
