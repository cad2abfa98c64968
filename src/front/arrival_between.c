#include "front/arrival_between.h"

#include <math.h>

/* A node with less weight than this has it by round-off. */
static const double LEAST_WEIGHT = 1e-7;

typedef struct {
  Lagrange lagrange;
  Quantity at_nodes, phi;
  double now;
} Interpolation;

/* Of the function that is linear on the small triangles, at so many steps from its node. */
static double hat(double x, double y) { return 1 - fmax(fmax(fabs(x), fabs(y)), fabs(x + y)); }

/* The corners of the small triangle around a point, as far as the front has reached them. */
typedef struct {
  double least, greatest, mean, phi; /* the last is the mean of phi at the same corners */
  bool complete;
} Corners;

static Corners corners_around(const Lagrange *lagrange, const double *times, const double *phi,
                              Point place) {
  Corners corners = {NAN, NAN, 0, 0, true};
  double total = 0;
  for (int node = 0; node < lagrange->nodes.count; node++) {
    const double weight =
        hat(place.x - lagrange->place[node][0], place.y - lagrange->place[node][1]);
    if (weight < LEAST_WEIGHT) continue;
    corners.complete &= !isnan(times[node]);
    if (isnan(times[node])) continue;
    corners.least = fmin(corners.least, times[node]);
    corners.greatest = fmax(corners.greatest, times[node]);
    corners.mean += weight * times[node];
    corners.phi += weight * phi[node];
    total += weight;
  }
  corners.mean /= total;
  corners.phi /= total;
  return corners;
}

/* Between the last nodes that were reached and the front, where phi is 0 now. */
static double time_behind_front(const Corners *corners, double phi, double now) {
  if (phi > 0) return NAN;
  if (isnan(corners->mean)) return now;
  const double part = corners->phi < 0 ? phi / corners->phi : 1;
  return fmax(now + part * (corners->mean - now), corners->least);
}

static void evaluate(const void *context, LocalIndex cell, const CellPoints *points,
                     double *values) {
  const Interpolation *between = context;
  const Lagrange *lagrange = &between->lagrange;
  double times[MAX_NODES], phi[MAX_NODES];
  between->phi.evaluate(between->phi.context, cell, &lagrange->nodes, phi);
  between->at_nodes.evaluate(between->at_nodes.context, cell, &lagrange->nodes, times);
  between->phi.evaluate(between->phi.context, cell, points, values);
  for (int i = 0; i < points->count; i++) {
    const Point at = points->reference[i], place = {at.x * lagrange->order, at.y * lagrange->order};
    const Corners corners = corners_around(lagrange, times, phi, place);
    const double smooth = lagrange_value(lagrange, times, place); /* NAN if any time is */
    if (!isnan(smooth))
      values[i] = fmin(fmax(smooth, corners.least), corners.greatest);
    else
      values[i] =
          corners.complete ? corners.mean : time_behind_front(&corners, values[i], between->now);
  }
}

Status arrival_between_nodes(Pool *pool, const Basis *basis, Quantity at_nodes, Quantity phi,
                             double now, Quantity *anywhere) {
  Interpolation *between;
  ALLOCATE(pool, between, 1);
  between->at_nodes = at_nodes;
  between->phi = phi;
  between->now = now;
  *anywhere = (Quantity){.name = at_nodes.name, .evaluate = evaluate, .context = between};
  return lagrange_create(pool, basis, &between->lagrange);
}
