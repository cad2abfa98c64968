/* What a cell's coefficients tell at a glance: its slope, and how far it can stray from its mean.
 * The coefficients of one cell are given `stride` apart. */
#ifndef HJDG_SCHEME_OUTLINE_H
#define HJDG_SCHEME_OUTLINE_H

#include "scheme/space/space.h"

typedef struct {
  const Space *space;
  Point slope[2];          /* the reference gradients of the two linear modes */
  double reach[MAX_MODES]; /* the largest size of each mode at the corners */
} Outline;

Outline outline_create(const Space *space);

/* A bound on |value - mean|. */
double outline_spread(const Outline *outline, const double *modes, int stride);

/* The same for every lane of a block. */
void outline_spreads(const Outline *outline, const double *block, double *spreads);

/* Whether that bound lets the function change sign. */
bool outline_may_vanish(const Outline *outline, const double *modes, int stride);

/* Of the linear part, in an owned cell or a ghost. */
Point outline_gradient(const Outline *outline, LocalIndex cell, const double *modes, int stride);
double outline_slope(const Outline *outline, LocalIndex cell, const double *modes, int stride);

#endif
