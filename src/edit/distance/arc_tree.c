#include "edit/distance/arc_tree.h"

#include "mesh/geometry.h"

enum { LEAF_ARCS = 2, NEWTON_STEPS = 3 };

/* The points within `radius` of the segment from `origin` to `origin + along`. */
typedef struct {
  Point origin, along;
  double inverse_square, radius; /* the first of the segment's length, or 0 */
} Strip;

struct ArcTree {
  size_t count;
  CurveArc *arcs;
  const Images *images;
  Strip *strips; /* the root is 1, and the halves of i are 2 i and 2 i + 1 */
};

static double clamped(double value, double low, double high) {
  return value < low ? low : value > high ? high : value;
}

static double distance_to_strip(const Strip *strip, Point point) {
  const Point offset = point_difference(point, strip->origin);
  const double share = clamped(point_dot(offset, strip->along) * strip->inverse_square, 0, 1);
  return point_distance(offset, point_scaled(strip->along, share)) - strip->radius;
}

/* The arc is middle + s half - s^2 bulge, for s from -1 to 1. */
static double distance_to_arc(const CurveArc *arc, Point point) {
  const Point half = point_scaled(point_difference(arc->end, arc->start), 0.5);
  const Point bulge = point_difference(arc->middle, point_middle(arc->start, arc->end));
  const Point offset = point_difference(arc->middle, point);
  Point gap = offset;
  double s = 0;
  for (int step = 0; step < NEWTON_STEPS; step++) {
    const Point tangent = point_difference(half, point_scaled(bulge, 2 * s));
    const double slope = point_dot(gap, tangent);
    const double curvature = point_dot(tangent, tangent) - 2 * point_dot(gap, bulge);
    s = curvature > 0 ? clamped(s - slope / curvature, -1, 1) : slope > 0 ? -1 : 1;
    gap = point_sum(offset, point_scaled(point_difference(half, point_scaled(bulge, s)), s));
  }
  return sqrt(point_dot(gap, gap));
}

static double key_of(const CurveArc *arc, bool along_x) {
  return along_x ? arc->middle.x : arc->middle.y;
}

/* Hoare's selection: the lower half of the keys comes first. */
static void split_at_median(CurveArc *arcs, ptrdiff_t count, bool along_x) {
  const ptrdiff_t median = count / 2;
  for (ptrdiff_t low = 0, high = count - 1; low < high;) {
    const double pivot = key_of(arcs + median, along_x);
    ptrdiff_t up = low, down = high;
    while (up <= down) {
      while (key_of(arcs + up, along_x) < pivot) up++;
      while (key_of(arcs + down, along_x) > pivot) down--;
      if (up > down) break;
      const CurveArc kept = arcs[up];
      arcs[up++] = arcs[down];
      arcs[down--] = kept;
    }
    if (down < median) low = up;
    if (up > median) high = down;
  }
}

/* Runs between the ends that lie furthest apart along x or y. */
static Strip enclosing_strip(const CurveArc *arcs, size_t count) {
  Point left = arcs->start, right = left, bottom = left, top = left;
  for (size_t i = 0; i < 2 * count; i++) {
    const Point end = i % 2 ? arcs[i / 2].end : arcs[i / 2].start;
    if (end.x < left.x) left = end;
    if (end.x > right.x) right = end;
    if (end.y < bottom.y) bottom = end;
    if (end.y > top.y) top = end;
  }
  const bool wide = right.x - left.x > top.y - bottom.y;
  Strip strip = {.origin = wide ? left : bottom,
                 .along = wide ? point_difference(right, left) : point_difference(top, bottom)};
  const double square = point_dot(strip.along, strip.along);
  strip.inverse_square = square >= DBL_MIN ? 1 / square : 0;
  double radius = 0;
  for (const CurveArc *arc = arcs; arc < arcs + count; arc++) {
    const Point control = point_between(point_middle(arc->start, arc->end), arc->middle, 2);
    const Point hull[] = {arc->start, control, arc->end};
    for (int i = 0; i < COUNT_OF(hull); i++)
      radius = clamped(distance_to_strip(&strip, hull[i]), radius, INFINITY);
  }
  strip.radius = radius;
  return strip;
}

static void plant(Strip *strips, size_t node, CurveArc *arcs, size_t count) {
  strips[node] = enclosing_strip(arcs, count);
  if (count <= LEAF_ARCS) return;
  split_at_median(arcs, (ptrdiff_t)count, fabs(strips[node].along.x) > fabs(strips[node].along.y));
  plant(strips, 2 * node, arcs, count / 2);
  plant(strips, 2 * node + 1, arcs + count / 2, count - count / 2);
}

Status arc_tree_create(Pool *pool, size_t count, CurveArc *arcs, const Images *images,
                       ArcTree **created) {
  size_t nodes = 2;
  for (size_t left = count; left > LEAF_ARCS; left -= left / 2) nodes *= 2;
  ArcTree *tree;
  ALLOCATE(pool, tree, 1);
  *tree = (ArcTree){.count = count, .arcs = arcs, .images = images};
  ALLOCATE(pool, tree->strips, nodes);
  plant(tree->strips, 1, arcs, count);
  *created = tree;
  return STATUS_OK;
}

static void search(const Strip *strips, size_t node, const CurveArc *arcs, size_t count,
                   Point point, double *best) {
  if (count <= LEAF_ARCS) {
    for (const CurveArc *arc = arcs; arc < arcs + count; arc++)
      *best = clamped(distance_to_arc(arc, point), 0, *best);
    return;
  }
  const size_t lower = count / 2;
  const double gaps[] = {distance_to_strip(strips + 2 * node, point),
                         distance_to_strip(strips + 2 * node + 1, point)};
  for (int turn = 0, upper = gaps[1] < gaps[0]; turn < 2; turn++, upper = !upper)
    if (gaps[upper] < *best)
      search(strips, 2 * node + upper, arcs + upper * lower, upper ? count - lower : lower, point,
             best);
}

void arc_tree_distances(const ArcTree *tree, int count, const Point *points, double *distances) {
  for (int i = 0; i < count; i++) {
    double best = INFINITY;
    for (int image = 0; image < tree->images->count; image++) {
      const Point point = point_sum(points[i], tree->images->shift[image]);
      if (distance_to_strip(tree->strips + 1, point) < best)
        search(tree->strips, 1, tree->arcs, tree->count, point, &best);
    }
    distances[i] = best;
  }
}
