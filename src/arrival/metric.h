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
} Edge;

/* A time, and the velocity of the ray that brings it. */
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
 * and the earliest ray starts from an end. */
static inline Ray metric_ray_from_edge(Metric metric, Edge edge) {
  const Point along = point_difference(edge.end[1], edge.end[0]);
  const double rise = edge.time[1] - edge.time[0], inverse = 1 / point_dot(along, along);
  const Point tangential = point_scaled(along, rise * inverse);
  const double side = point_cross(edge.end[0], along);
  const Point normal = side > 0 ? (Point){-along.y, along.x} : (Point){along.y, -along.x};
  Point velocity;
  double root;
  if (metric.medium->form == FORM_ISOTROPIC) {
    const double square = metric.coefficients[0] * metric.coefficients[0];
    const double spare = (1 / square - rise * rise * inverse) * inverse;
    if (!(spare > 0)) return (Ray){.time = INFINITY};
    root = sqrt(spare);
    velocity = point_scaled(point_sum(tangential, point_scaled(normal, root)), square);
  } else {
    root = anisotropic_root(metric, tangential, normal, &velocity);
  }
  if (isnan(root) || point_cross(edge.end[0], velocity) * point_cross(edge.end[1], velocity) > 0)
    return (Ray){.time = INFINITY};
  return (Ray){edge.time[0] + (root * fabs(side) - point_dot(tangential, edge.end[0])), velocity};
}

#endif
