/* Travel through a uniform medium. The isotropic form is inline, for the loops over the lattice. */
#ifndef HJDG_ARRIVAL_METRIC_H
#define HJDG_ARRIVAL_METRIC_H

#include "arrival/medium.h"
#include "mesh/geometry.h"

/* A medium at one place, which is not in a barrier. */
typedef struct {
  const Medium *medium;
  const double *coefficients;
} Metric;

static inline Point point_scaled(Point point, double factor) {
  return (Point){factor * point.x, factor * point.y};
}

static inline double point_length(Point point) { return sqrt(point_dot(point, point)); }

/* A straight piece of the lattice, with times that are linear along it. */
typedef struct {
  Point end[2]; /* relative to the place that is to be reached */
  double time[2];
  double weight[2]; /* the mean slowness from each end to that place, over the medium's */
} Edge;

/* A time, and a multiple of the velocity of the ray that brings it. */
typedef struct {
  double time;
  Point velocity;
} Ray;

Point anisotropic_velocity(Metric metric, Point gradient);
Point anisotropic_slowness(Metric metric, Point step);

/* The greatest s at which H(tangential + s * normal) = 1, or NAN, and the velocity there. */
double anisotropic_root(Metric metric, Point tangential, Point normal, Point *velocity);

/* The gradient of H in p: the velocity of the rays of a front with this gradient. */
static inline Point metric_velocity(Metric metric, Point gradient) {
  if (metric.medium->form != FORM_ISOTROPIC) return anisotropic_velocity(metric, gradient);
  return point_scaled(gradient, metric.coefficients[0] / point_length(gradient));
}

/* The gradient of the travel time at the end of a step, which must not be zero. Its product with
 * the step is that time. Not finite if the step cannot be made. */
static inline Point metric_slowness(Metric metric, Point step) {
  if (metric.medium->form != FORM_ISOTROPIC) return anisotropic_slowness(metric, step);
  return point_scaled(step, 1 / (metric.coefficients[0] * point_length(step)));
}

static inline double metric_travel_time(Metric metric, Point step) {
  if (metric.medium->form == FORM_ISOTROPIC) return point_length(step) / metric.coefficients[0];
  if (step.x == 0 && step.y == 0) return 0;
  const double time = point_dot(anisotropic_slowness(metric, step), step);
  return isnan(time) ? INFINITY : time;
}

/* The earliest ray from the edge, if it starts between the ends. Otherwise the time is infinite,
 * and the earliest ray starts from an end. The gradient is that of the rises in time from the ends,
 * each over its weight. That is exact for a front that runs straight across any layers. */
static inline Ray metric_ray_from_edge(Metric metric, Edge edge) {
  /* The gradient times `scale` is fixed + rise * normal, for the rise from the first end. */
  const double side = point_cross(edge.end[0], edge.end[1]), sign = side < 0 ? -1 : 1;
  const Point first = {-sign * edge.end[1].y, sign * edge.end[1].x};
  const Point second = {sign * edge.end[0].y, -sign * edge.end[0].x};
  const Point normal =
      point_sum(point_scaled(first, edge.weight[1]), point_scaled(second, edge.weight[0]));
  const Point fixed = point_scaled(second, (edge.time[0] - edge.time[1]) * edge.weight[0]);
  const double scale = sign * side * edge.weight[0] * edge.weight[1];
  const double inverse = 1 / point_dot(normal, normal), across = point_cross(normal, fixed);
  double rise = -point_dot(normal, fixed) * inverse;
  Point velocity;
  if (metric.medium->form == FORM_ISOTROPIC) {
    const double length = scale / metric.coefficients[0];
    const double spare = length * length * point_dot(normal, normal) - across * across;
    if (!(spare > 0)) return (Ray){.time = INFINITY};
    rise += sqrt(spare) * inverse;
    velocity = point_sum(fixed, point_scaled(normal, rise));
  } else {
    const Point tangential = point_scaled((Point){-normal.y, normal.x}, across * inverse / scale);
    rise += scale * anisotropic_root(metric, tangential, normal, &velocity);
  }
  const bool between =
      !isnan(rise) && point_dot(velocity, first) >= 0 && point_dot(velocity, second) >= 0;
  return between ? (Ray){edge.time[0] + rise, velocity} : (Ray){.time = INFINITY};
}

/* The earliest time from either end or, if the edge is `open`, from between them. An end may have
 * an infinite time or weight. */
static inline double metric_time_from_edge(Metric metric, Edge edge, bool open) {
  double best = INFINITY;
  for (int i = 0; i < 2; i++) {
    const bool usable = edge.time[i] + edge.weight[i] < INFINITY;
    const double time =
        usable ? edge.time[i] +
                     edge.weight[i] * metric_travel_time(metric, point_scaled(edge.end[i], -1))
               : INFINITY;
    if (time < best) best = time;
    open &= usable;
  }
  const double between = open ? metric_ray_from_edge(metric, edge).time : INFINITY;
  return between < best ? between : best;
}

#endif
