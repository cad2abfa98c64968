/* Limiters, which cut a cell's polynomial back after every stage. */
#ifndef HJDG_SCHEME_LIMITER_H
#define HJDG_SCHEME_LIMITER_H

#include "space/space.h"

#include <math.h>

typedef struct Limiter {
  const Space *space;
  /* The exchange of `state` through `halo` must have ended. */
  void (*apply)(const struct Limiter *limiter, const Halo *halo, double *state);
  void *own; /* what this kind of limiter keeps */
} Limiter;

/* Completes a limiter that has its space. `tvb` is M of the minmod limiter. */
typedef Status LimiterCreate(Pool *pool, double tvb, Limiter *limiter);

static inline double minmod(double a, double b) {
  return a * b <= 0 ? 0 : fabs(a) <= fabs(b) ? a : b;
}

#endif
