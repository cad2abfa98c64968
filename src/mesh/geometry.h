/* Arithmetic on points, and what counts as round-off among them. */
#ifndef HJDG_MESH_GEOMETRY_H
#define HJDG_MESH_GEOMETRY_H

#include "base/types.h"

#include <float.h>
#include <math.h>

/* Quicker than fmin and fmax, which must look for NaN. */
static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }

static inline Point point_sum(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }
static inline Point point_difference(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y}; }
static inline double point_dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
static inline double point_cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
static inline Point point_scaled(Point a, double by) { return (Point){by * a.x, by * a.y}; }
static inline double point_length(Point a) { return sqrt(point_dot(a, a)); }

/* Turned anticlockwise by a right angle. */
static inline Point point_left(Point a) { return (Point){-a.y, a.x}; }

/* The same bits for (a, b) and (b, a), so two cells agree on the middle of their face. */
static inline Point point_middle(Point a, Point b) {
  return (Point){0.5 * (a.x + b.x), 0.5 * (a.y + b.y)};
}

static inline Point point_mean(const Point *points, int count) {
  Point sum = {0, 0};
  for (int i = 0; i < count; i++) sum = point_sum(sum, points[i]);
  return (Point){sum.x / count, sum.y / count};
}

static inline Point point_between(Point from, Point to, double share) {
  return (Point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
}

static inline double squared_distance(Point a, Point b) {
  const Point step = point_difference(a, b);
  return point_dot(step, step);
}

static inline double point_distance(Point a, Point b) { return sqrt(squared_distance(a, b)); }

/* The share of the way from `from` to `to` at which a segment is nearest to a point. */
static inline double nearest_share(Point from, Point to, Point point) {
  const Point along = point_difference(to, from);
  const double dot = point_dot(along, point_difference(point, from));
  const double share = dot > 0 ? dot / point_dot(along, along) : 0;
  return share < 1 ? share : 1;
}

/* A length that is lost in the last digits of a point's coordinates. */
static inline double point_round_off(Point point) {
  return 8 * DBL_EPSILON * (fabs(point.x) + fabs(point.y));
}

/* Twice the area of a triangle; negative if it runs clockwise. */
static inline double twice_area(Point a, Point b, Point c) {
  return point_cross(point_difference(b, a), point_difference(c, a));
}

/* Whether the ray from the point in the direction of x crosses an edge. An end at the height of the
 * ray counts as below it, so that a corner is crossed once. */
static inline bool ray_crosses(Point point, Point from, Point to) {
  return (from.y > point.y) != (to.y > point.y) &&
         point.x - from.x < (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
}

/* The square of a segment's length, or of a triangle's least height. */
static inline double squared_height(Shape shape, const Point *corner) {
  const double first = squared_distance(corner[0], corner[1]);
  if (shape == SHAPE_SEGMENT) return first;
  const double second = squared_distance(corner[1], corner[2]),
               third = squared_distance(corner[2], corner[0]);
  const double longer = second > third ? second : third,
               area = twice_area(corner[0], corner[1], corner[2]);
  return area * area / (first > longer ? first : longer);
}

typedef struct {
  Point low, high;
} Bounds;

static inline Bounds bounds_union(Bounds a, Bounds b) {
  return (Bounds){
      {a.low.x < b.low.x ? a.low.x : b.low.x, a.low.y < b.low.y ? a.low.y : b.low.y},
      {a.high.x > b.high.x ? a.high.x : b.high.x, a.high.y > b.high.y ? a.high.y : b.high.y}};
}

/* With no points, gives bounds that hold nothing. */
static inline Bounds bounds_of(const Point *points, int64_t count) {
  Bounds bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
  for (int64_t i = 0; i < count; i++) bounds = bounds_union(bounds, (Bounds){points[i], points[i]});
  return bounds;
}

#endif
