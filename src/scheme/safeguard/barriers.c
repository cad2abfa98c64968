#include "scheme/safeguard/barriers.h"

#include "lattice/thin_barriers.h"

#include <math.h>

_Static_assert((int)MOST_BARRIER_POINTS <= (int)MOST_SLOWNESS_POINTS, "one call samples them all");

static void sample_obstacle(const void *context, LocalIndex cell, int count, const Point *reference,
                            double *values) {
  const NodeTable *obstacle = context;
  sampler_run_in_cell(obstacle->sampler, 0, obstacle->domain, cell, count, reference, values);
  for (int i = 0; i < count; i++) values[i] = values[i] > 0 ? INFINITY : 1;
}

static void sample_speed(const void *slowness, LocalIndex cell, int count, const Point *reference,
                         double *values) {
  slowness_sample(slowness, cell, count, reference, values);
}

/* A speed that changes sign passes through 0 on a line, which holds a front on any mesh. */
void seek_thin_barriers(const Safeguard *safeguard) {
  const Domain *domain = safeguard->stars.domain;
  const Traits *traits = &safeguard->engine->traits;
  if (safeguard->obstacle.formulas > 0)
    warn_of_thin_barriers(
        domain, &safeguard->lattice,
        (Resistance){"the obstacle", &safeguard->obstacle, .sample = sample_obstacle});
  if (safeguard->coefficients.formulas > 0 && traits->corner_at_zero &&
      traits->positive != traits->negative)
    warn_of_thin_barriers(
        domain, &safeguard->lattice,
        (Resistance){"a strip of low speed", &safeguard->slowness, .sample = sample_speed});
}
