/* What a cell's coefficients tell at a glance: its slope, and how far it can stray from its mean.
 * The coefficients of one cell are given `stride` apart. */
#ifndef HJDG_SPACE_MODE_BOUNDS_H
#define HJDG_SPACE_MODE_BOUNDS_H

#include "space/space.h"

typedef struct {
  const Space *space;
  Point slope[2];          /* the reference gradients of the two linear modes */
  double reach[MAX_MODES]; /* the largest size of each mode at the corners */
} ModeBounds;

ModeBounds mode_bounds_create(const Space *space);

/* A bound on |value - mean|. */
double mode_bounds_spread(const ModeBounds *bounds, const double *modes, int stride);

/* The same for every lane of a block. */
void mode_bounds_spreads(const ModeBounds *bounds, const double *block, double *spreads);

/* Whether that bound lets the function change sign. */
bool mode_bounds_may_vanish(const ModeBounds *bounds, const double *modes, int stride);

/* Of the linear part, in an owned cell or a ghost. */
Point mode_bounds_gradient(const ModeBounds *bounds, LocalIndex cell, const double *modes,
                           int stride);
double mode_bounds_slope(const ModeBounds *bounds, LocalIndex cell, const double *modes,
                         int stride);

#endif
