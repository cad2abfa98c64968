/* The safeguard's tolerances; docs/safeguard.md says how they are used. */
#ifndef HJDG_SCHEME_FILTER_H
#define HJDG_SCHEME_FILTER_H

#include "kernel/check.h"
#include "parallel/domain.h"

typedef struct {
  bool homogeneous;
  bool contacts;       /* H carries steep layers along, and does not sharpen them */
  bool survives_kinks; /* the scheme would, even without the safeguard */
  bool whole_cells;    /* degree 1 without barriers: the monotone step sees no more than the cell */
} FilterSpec;

/* `gradient` is the typical one. */
Filter tuned_filter(const Domain *domain, double gradient, FilterSpec spec);
double smooth_curvature(const Domain *domain, double gradient);

#endif
