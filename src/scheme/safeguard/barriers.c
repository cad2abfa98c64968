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
static int list_resistances(const Safeguard *safeguard, Resistance list[2]) {
  const Traits *traits = &safeguard->engine->traits;
  int count = 0;
  if (safeguard->obstacle.formulas > 0)
    list[count++] = (Resistance){"the obstacle", &safeguard->obstacle, .sample = sample_obstacle};
  if (safeguard->coefficients.formulas > 0 && traits->corner_at_zero &&
      traits->positive != traits->negative)
    list[count++] =
        (Resistance){"a strip of low speed", &safeguard->slowness, .sample = sample_speed};
  return count;
}

void seek_thin_barriers(const Safeguard *safeguard) {
  Resistance list[2];
  for (int i = 0, count = list_resistances(safeguard, list); i < count; i++)
    warn_of_thin_barriers(safeguard->stars.domain, &safeguard->lattice, list[i]);
}

void safeguard_mark_barriers(const Safeguard *safeguard, bool *hidden) {
  Resistance list[2];
  for (int i = 0, count = list_resistances(safeguard, list); i < count; i++)
    mark_thin_barriers(safeguard->stars.domain, &safeguard->lattice, list[i], hidden);
}
