#include "arrival/mosaic/curve_search.h"

enum { MOST_ROUNDS = 60 };

/* A dip is narrowed among so many intervals at a time, down to round-off. */
enum { INTERVALS = 16, DIP_ROUNDS = 13 };

static void heights_at(const CurveSearch *search, int count, const Point *points, double *heights) {
  Branches *branches = search->branches;
  branches_load(branches, count, points);
  branches_run(branches, count, 0, branches->switches[search->curve->index]);
  branches_argument(branches, search->curve->index, count, heights);
  for (int i = 0; i < count; i++) heights[i] -= search->curve->number;
}

Slope curve_slope(const CurveSearch *search, Point at, double step) {
  const Point points[] = {
      at, {at.x + step, at.y}, {at.x - step, at.y}, {at.x, at.y + step}, {at.x, at.y - step}};
  double heights[COUNT_OF(points)];
  heights_at(search, COUNT_OF(points), points, heights);
  return (Slope){heights[0],
                 {(heights[1] - heights[2]) / (2 * step), (heights[3] - heights[4]) / (2 * step)}};
}

/* By the Illinois method. */
Point curve_root(const CurveSearch *search, Point from, Point to, double first, double last) {
  const double noise = 1e-12 * fmin(fabs(first), fabs(last));
  double shares[2] = {0, 1}, heights[2] = {first, last}, height = INFINITY;
  Point root = from;
  for (int round = 0, kept = -1;
       round < MOST_ROUNDS && fabs(height) > noise && shares[1] - shares[0] > 1e-12; round++) {
    const double share =
        shares[0] + (shares[1] - shares[0]) * heights[0] / (heights[0] - heights[1]);
    root = point_between(from, to, share);
    heights_at(search, 1, &root, &height);
    const int moved = height * last > 0;
    if (kept == !moved) heights[kept] /= 2;
    kept = !moved;
    shares[moved] = share;
    heights[moved] = height;
  }
  return root;
}

/* Within an interval the heights fall by no more than twice what they do in one nearby. */
static bool may_reach(const double *heights, int best, double level) {
  for (int i = best < 2 ? 0 : best - 2; i < best + 2 && i < INTERVALS; i++)
    if (heights[best] - 2 * fabs(heights[i + 1] - heights[i]) <= level) return true;
  return false;
}

/* An end that is within the noise of 0 gives way to a hollow between. */
static int lowest(const double *heights, double noise) {
  int best = 0;
  for (int i = 1; i <= INTERVALS; i++)
    if (heights[i] < heights[best]) best = i;
  for (int i = 1; i < INTERVALS && best % INTERVALS == 0 && fabs(heights[best]) < noise; i++)
    if (heights[i] < heights[i - 1] && heights[i] <= heights[i + 1]) return i;
  return best;
}

bool curve_dip(const CurveSearch *search, Point from, Point to, int sign, Point *dip) {
  const double noise = search->curve->noise;
  Point points[INTERVALS + 1], ends[2] = {from, to};
  double heights[INTERVALS + 1];
  for (int round = 1;; round++) {
    for (int i = 0; i <= INTERVALS; i++)
      points[i] = point_between(ends[0], ends[1], (double)i / INTERVALS);
    heights_at(search, INTERVALS + 1, points, heights);
    for (int i = 0; i <= INTERVALS; i++) heights[i] *= sign;
    const int best = lowest(heights, round == 1 ? noise : 0);
    *dip = points[best];
    ends[0] = points[best - (best > 0)];
    ends[1] = points[best + (best < INTERVALS)];
    const bool narrow = point_distance(ends[0], ends[1]) < search->step / 16;
    const bool at_end = fmin(point_distance(*dip, from), point_distance(*dip, to)) < search->step;
    if (narrow && heights[best] < -noise) return true;
    if (!may_reach(heights, best, noise) || (narrow && at_end)) return false;
    if (round == DIP_ROUNDS) return heights[best] <= noise;
  }
}

/* By Newton's method, which lands on the tip of a cone at once, and halves the way to that of a
 * bowl. It stays in the polygon, since a raster has no values far outside. */
bool curve_seek(const CurveSearch *search, const Convex *shape, Point *at) {
  const double least_step = point_round_off(search->branches->origin) + 1e-9 * search->step;
  Slope slope = curve_slope(search, *at, search->step / 16);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    const double square = point_dot(slope.gradient, slope.gradient);
    const Point next = point_sum(*at, point_scaled(slope.gradient, -slope.height / square));
    double height;
    if (!convex_holds(shape, next, search->step)) break;
    heights_at(search, 1, &next, &height);
    if (!(fabs(height) < 0.75 * fabs(slope.height)) && !(height * slope.height < 0)) break;
    *at = next;
    if (height * slope.height <= 0) return convex_holds(shape, *at, 0);
    slope = curve_slope(search, *at, fmax(1e-3 * fabs(height) / sqrt(square), least_step));
  }
  return fabs(slope.height) <= search->curve->noise && convex_holds(shape, *at, 0);
}
