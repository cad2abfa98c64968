/* Initial data that a cell's polynomial cannot hold. Their projection overshoots at a jump and
 * rounds off a tip, and a front would keep either error for good. */
#ifndef HJDG_SCHEME_ROUGH_START_H
#define HJDG_SCHEME_ROUGH_START_H

#include "lattice/lattice_tables.h"
#include "space/sampler.h"

typedef struct {
  const Domain *domain;
  const LatticeTables *lattice;
  Sampler *initial;
  int convexity;           /* as in Check */
  double smooth_curvature; /* what this accounts for is no sign of rough data */
} RoughStart;

/* If the projection `modes` misses the data at the nodes, fills `values` with the data there and
 * returns true. A dip that hides between the nodes, as a thin target may, goes to the nearest one:
 * under a convex H the least value is what spreads. Under a concave H a peak does likewise. */
bool rough_start_in_cell(const RoughStart *start, LocalIndex cell, const double *modes,
                         double *values);

#endif
