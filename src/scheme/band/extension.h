/* Continues phi linearly from cells that hold it into a neighbour that does not. */
#ifndef HJDG_SCHEME_EXTENSION_H
#define HJDG_SCHEME_EXTENSION_H

#include "scheme/space/space.h"

/* The mean and the linear modes of a cell. On an interval the last is 0. */
enum { LINEAR_MODES = 3 };

typedef struct {
  const Space *space;
  Point slope[2];               /* the reference gradients of the two linear modes */
  double at_face[MAX_FACES][2]; /* their values at the middle of each face */
  double reach[MAX_MODES];      /* the largest size of each mode at the corners */
} Extension;

Extension extension_create(const Space *space);

/* Whether a bound on its coefficients lets phi change sign in an owned cell. */
bool extension_may_vanish(const Extension *extension, const double *state, LocalIndex cell);

/* |grad phi| of an owned cell's linear part. */
double extension_slope(const Extension *extension, const double *state, LocalIndex cell);

/* Extrapolating against the flow feeds on its own errors unless these hold it. */
typedef struct {
  double slope, size;
} FillLimits;

/* Overwrites an owned cell from the linear modes across those faces where `donors` is not NULL.
 * The cell keeps its sign. It becomes flat if the slope would take it towards 0, which could make a
 * front where there is none, or beyond the limit on its size. */
void extension_fill(const Extension *extension, LocalIndex cell,
                    const double *const donors[MAX_FACES], FillLimits limits, double *state);

#endif
