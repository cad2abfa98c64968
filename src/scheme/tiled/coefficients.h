/* The terms of H that depend on the place alone, at the points of cells and faces. */
#ifndef HJDG_SCHEME_COEFFICIENTS_H
#define HJDG_SCHEME_COEFFICIENTS_H

#include "element/element.h"
#include "scheme/discretisation.h"
#include "scheme/tiled/tiling.h"
#include "space/sampler.h"

typedef struct {
  const Domain *domain;
  const Element *element;
  int count;
  bool published; /* both sides of a periodic face then take their values where side 0 lies */
  Sampler *sampler;
  double *values;
} Coefficients;

Status coefficients_create(Pool *pool, Discretisation on, bool published, ExprList terms,
                           Coefficients *coefficients);

/* Writes [coefficient][point], `stride` apart. */
void coefficients_in_cell(Coefficients *coefficients, LocalIndex cell, double *out, int stride);

/* Likewise for each side of a face. Returns whether some coefficient jumps across it; if none does,
 * both sides get the same values. */
bool coefficients_on_face(Coefficients *coefficients, const SidePair *pair, double *const out[2],
                          int stride);

#endif
