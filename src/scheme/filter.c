#include "scheme/filter.h"

#include <math.h>

/* The evidence is in tests/data/cases. The dipping layer and the slow strip are within 2 % at these
 * tolerances. They make the tube 15 % late, while with no limit for its nodes it is up to 40 %
 * early in a scheme that needs help at kinks. At degree 1 the strict ones double the errors after
 * kinks, and the Riemann problem of sin(px + py) does not converge on graded meshes. */
static const Filter STRICT = {.node_tolerance = 0.5, .cell_tolerance = 1};
static const Filter WIDE = {.node_tolerance = 1.5, .cell_tolerance = 2};
static const Filter CELLS_ONLY = {.node_tolerance = 1e30, .cell_tolerance = 2};

/* That of one sine wave across the domain. */
double smooth_curvature(const Domain *domain, double gradient) {
  return 6 * gradient / fmax(domain->high.x - domain->low.x, domain->high.y - domain->low.y);
}

Filter tuned_filter(const Domain *domain, double gradient, FilterSpec spec) {
  Filter filter = spec.whole_cells ? WIDE : STRICT;
  if (spec.contacts) filter = spec.survives_kinks ? CELLS_ONLY : WIDE;
  filter.smooth_curvature = spec.homogeneous ? 0 : smooth_curvature(domain, gradient);
  return filter;
}
