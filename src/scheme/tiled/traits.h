/* Finds out, by trying, how H depends on the gradient. */
#ifndef HJDG_SCHEME_TRAITS_H
#define HJDG_SCHEME_TRAITS_H

#include "kernel/kernel.h"
#include "scheme/tiled/coefficients.h"

/* Each holds if it does at some place that was tried. */
typedef struct Traits {
  bool curves_up, curves_down;
  bool positive, negative;
  bool corner_at_zero;    /* as |grad phi| has */
  uint32_t inhomogeneous; /* a bit for each decade of the gradient's size */
} Traits;

/* Collective. The result does not depend on the partition. */
Status probe_traits(Kernel *kernel, Coefficients *coefficients, double end_time, Traits *traits);

/* 1 if H is convex and -1 if it is concave. 0 if it is neither, or linear. */
static inline int convexity_of(const Traits *traits) {
  return traits->curves_up - traits->curves_down;
}

static inline bool is_nonconvex(const Traits *traits) {
  return traits->curves_up && traits->curves_down;
}

/* Whether H doubles when a gradient of about this size does, as that of a moving front must. */
bool is_homogeneous(const Traits *traits, double gradient);

#endif
