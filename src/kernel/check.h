/* What the kernel is given to check a step against a monotone one, on a patch of the lattice.
 *
 * It makes three passes over the patch's blocks of cells:
 *   1. every cell brings its values at the start of the step to its nodes;
 *   2. the core and its ring read the nodes' common values, and bring what each subcell adds to
 *      the monotone rate;
 *   3. every cell of the core compares its own change with the monotone one.
 * A node keeps only the largest of what it is brought, so the order of the cells has no effect.
 * Arrays of doubles are laid out [block][value][lane]. */
#ifndef HJDG_KERNEL_CHECK_H
#define HJDG_KERNEL_CHECK_H

#include "kernel/job.h"
#include "lattice/lattice_tables.h"

typedef struct {
  LaneSet nodal;            /* `start` holds values at the nodes, and not modes */
  LaneSet open[MAX_FACES];  /* no cell lies across the face */
  LaneSet given[MAX_FACES]; /* it is a wall with data */
  LaneSet steep;            /* the cell does not resolve the coefficients of H */
  LaneSet troubled;         /* the verdict */
} CheckBlock;

/* A node's record, in chunks of RECORD_CHUNK. */
enum {
  NODE_TOP, /* of its cells' values */
  NODE_MINUS_BOTTOM,
  NODE_GRADIENT, /* over its subcells */
  NODE_SPEED,
  NODE_HIGHEST, /* of its own common value and its neighbours' */
  NODE_MINUS_LOWEST,
  NODE_MOVING, /* for a convex or concave H: see upwind_rate.h */
  NODE_RESTING,
  NODE_SLOPES,                  /* for any other: along +x, -x, +y and -y */
  NODE_DATUM = NODE_SLOPES + 4, /* of a wall, where it holds */
  NODE_RECORD = NODE_DATUM + RECORD_CHUNK
};

enum { CHECK_EDGES = 4 }; /* the two edges of the cell's affine map */

/* How far a cell's own change may be from the monotone one; docs/safeguard.md has the formulas. */
typedef struct {
  double node_tolerance, cell_tolerance;
  double smooth_curvature; /* a smooth solution may have this much */
} Filter;

typedef struct Check {
  const LatticeTables *lattice;
  LocalIndex core_blocks, ring_blocks, blocks; /* each count includes those before it */
  LocalIndex node_count;
  const LocalIndex *nodes; /* [block][node][lane] */
  double *records;         /* [node][NODE_RECORD] */

  CheckBlock *lanes;
  double *start; /* values: [node]; pass 1 leaves those at the nodes */
  double *edges;
  double *coefficients; /* values: [coefficient][point of the lattice] */
  double *data;         /* values: [face][node of the face]; NULL if no wall has any */

  /* Over the core. */
  double *end;      /* values: [mode]; becomes the mended polynomial */
  double *mended;   /* values: [node]; receives its values */
  double *obstacle; /* values: [node]; or NULL */

  double step;
  Filter filter;

  /* Of H. */
  int convexity;    /* 1 if it is convex or linear, -1 if it is concave, else 0 */
  int sign;         /* 1 if it is never negative, -1 if never positive, else 0 */
  bool homogeneous; /* it doubles when the gradient does */
  bool branches;    /* it has abs, min, max or the like of the gradient */
  bool source;      /* it may be other than 0 at zero gradient */
} Check;

#endif
