#include "arrival/medium/metric.h"

/* The searches of the general form end at this relative change, or after so many rounds. */
static const double PRECISION = 1e-13;
enum { MOST_ROUNDS = 60 };

/* With s = S^-1 step and w = S^-1 wind, the time t solves |s - t w| = t. */
void metric_of_ellipse(const double *ellipse, Metric *metric) {
  const double inverse = 1 / (ellipse[S_XX] * ellipse[S_YY] - ellipse[S_XY] * ellipse[S_XY]);
  const Point first = {ellipse[S_YY] * inverse, -ellipse[S_XY] * inverse};
  const Point second = {first.y, ellipse[S_XX] * inverse};
  const Point wind = {ellipse[WIND_X], ellipse[WIND_Y]};
  const Point w = {point_dot(first, wind), point_dot(second, wind)};
  const double gain = 1 / (1 - point_dot(w, w));
  const Point drift = {-gain * point_dot(first, w), -gain * point_dot(second, w)};
  metric->xx = gain * point_dot(first, first) + drift.x * drift.x;
  metric->xy = gain * point_dot(first, second) + drift.x * drift.y;
  metric->yy = gain * point_dot(second, second) + drift.y * drift.y;
  metric->drift = drift;
}

Point general_velocity(const Metric *metric, Point gradient) {
  const double *inputs[2 + MAX_COEFFICIENTS];
  inputs[0] = &gradient.x;
  inputs[1] = &gradient.y;
  for (int i = 0; i < metric->medium->parts.count; i++)
    inputs[2 + i] = metric->coefficients + 1 + i;
  Point velocity;
  program_run(&metric->medium->velocity, 1, inputs, NULL, (double *[]){&velocity.x, &velocity.y});
  return velocity;
}

/* Keeps one velocity on each side of the step, and replaces one of them by that which lies
 * furthest beyond their chord. */
Point general_slowness(const Metric *metric, Point step) {
  Point left = general_velocity(metric, (Point){-step.y, step.x});
  Point right = general_velocity(metric, (Point){step.y, -step.x});
  Point normal = step;
  double reach = point_dot(general_velocity(metric, step), step);
  const double on_left = point_cross(step, left), on_right = point_cross(step, right);
  if (on_left < 0 || on_right > 0) return (Point){NAN, NAN};
  for (int round = 0; round < MOST_ROUNDS && on_left > on_right; round++) {
    normal = (Point){left.y - right.y, right.x - left.x};
    const Point furthest = general_velocity(metric, normal);
    const double side = point_cross(step, furthest);
    reach = point_dot(furthest, normal);
    if (!(reach - point_dot(left, normal) > PRECISION * fabs(reach)) || side == 0) break;
    *(side > 0 ? &left : &right) = furthest;
  }
  return reach > 0 ? point_scaled(normal, 1 / reach) : (Point){NAN, NAN};
}

/* Newton's method for the part of the gradient across the line. It comes down on the greater root
 * of a convex function from any tangent. */
bool general_refract(const Metric *metric, Point along, double slope, Point *ray, Point *slowness) {
  if (point_dot(along, along) == 0) {
    *ray = along;
    return false;
  }
  const Point normal = point_left(along);
  const Point tangential = point_scaled(along, slope / point_dot(along, along));
  *ray = general_velocity(metric, normal);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    const double rise = point_dot(*ray, normal);
    if (!(rise > 0)) {
      *ray = point_scaled(along, slope > 0 ? 1 : -1);
      return false;
    }
    const double root = (1 - point_dot(*ray, tangential)) / rise;
    *slowness = point_sum(tangential, point_scaled(normal, root));
    const Point next = general_velocity(metric, *slowness);
    if (point_dot(next, *slowness) - 1 <= PRECISION) break;
    *ray = next;
  }
  return true;
}
