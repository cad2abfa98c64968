/* Continues phi linearly from cells that hold it into a neighbour that does not. */
#ifndef HJDG_SCHEME_EXTENSION_H
#define HJDG_SCHEME_EXTENSION_H

#include "space/mode_bounds.h"

/* The mean and the linear modes of a cell. On an interval the last is 0. */
enum { LINEAR_MODES = 3 };

typedef struct {
  ModeBounds bounds;
  double at_face[MAX_FACES][2]; /* the two linear modes at the middle of each face */
} Extension;

Extension extension_create(const Space *space);

/* Extrapolating against the flow feeds on its own errors unless these hold it. */
typedef struct {
  double slope, size;
  double most_rise;  /* the greatest size, per unit of the cell's longest edge; 0 for none */
  double least_rise; /* the least size, per unit of the cell's smallest height */
} FillLimits;

/* Overwrites an owned cell from the linear modes across those faces where `donors` is not NULL.
 * The cell keeps its sign. It becomes flat if the slope would take it towards 0, which could make a
 * front where there is none, or beyond the limit on its size. */
void extension_fill(const Extension *extension, LocalIndex cell,
                    const double *const donors[MAX_FACES], FillLimits limits, double *state);

#endif
