#include "arrival/metric.h"

/* The searches of the general form end at this relative change, or after so many rounds. */
static const double PRECISION = 1e-13;
enum { MOST_ROUNDS = 60 };

static Point wind_of(const double *ellipse) { return (Point){ellipse[WIND_X], ellipse[WIND_Y]}; }

static Point times_matrix(const double *ellipse, Point p) {
  return (Point){ellipse[A_XX] * p.x + ellipse[A_XY] * p.y,
                 ellipse[A_XY] * p.x + ellipse[A_YY] * p.y};
}

static Point times_adjugate(const double *ellipse, Point v) {
  return (Point){ellipse[A_YY] * v.x - ellipse[A_XY] * v.y,
                 ellipse[A_XX] * v.y - ellipse[A_XY] * v.x};
}

Point anisotropic_velocity(Metric metric, Point gradient) {
  const double *own = metric.coefficients;
  if (metric.medium->form == FORM_ELLIPTIC) {
    const Point image = times_matrix(own, gradient);
    return point_sum(point_scaled(image, 1 / sqrt(point_dot(image, gradient))), wind_of(own));
  }
  const double *inputs[2 + MAX_COEFFICIENTS];
  inputs[0] = &gradient.x;
  inputs[1] = &gradient.y;
  for (int i = 0; i < metric.medium->parts; i++) inputs[2 + i] = own + 1 + i;
  Point velocity;
  program_run(&metric.medium->velocity, 1, inputs, NULL, (double *[]){&velocity.x, &velocity.y});
  return velocity;
}

static Point elliptic_slowness(const double *ellipse, Point step) {
  const Point wind = wind_of(ellipse), image = times_adjugate(ellipse, step);
  const double determinant = ellipse[A_XX] * ellipse[A_YY] - ellipse[A_XY] * ellipse[A_XY];
  const double spare = determinant - point_dot(wind, times_adjugate(ellipse, wind));
  const double with_wind = point_dot(wind, image), square = point_dot(step, image);
  const double root = sqrt(with_wind * with_wind + spare * square);
  const double time = with_wind > 0 ? square / (root + with_wind) : (root - with_wind) / spare;
  return point_scaled(times_adjugate(ellipse, point_difference(step, point_scaled(wind, time))),
                      1 / root);
}

/* Keeps one velocity on each side of the step, and replaces one of them by that which lies
 * furthest beyond their chord. */
static Point general_slowness(Metric metric, Point step) {
  Point left = anisotropic_velocity(metric, (Point){-step.y, step.x});
  Point right = anisotropic_velocity(metric, (Point){step.y, -step.x});
  Point normal = step;
  double reach = point_dot(anisotropic_velocity(metric, step), step);
  const double on_left = point_cross(step, left), on_right = point_cross(step, right);
  if (on_left < 0 || on_right > 0) return (Point){NAN, NAN};
  for (int round = 0; round < MOST_ROUNDS && on_left > on_right; round++) {
    normal = (Point){left.y - right.y, right.x - left.x};
    const Point furthest = anisotropic_velocity(metric, normal);
    const double side = point_cross(step, furthest);
    reach = point_dot(furthest, normal);
    if (!(reach - point_dot(left, normal) > PRECISION * fabs(reach)) || side == 0) break;
    *(side > 0 ? &left : &right) = furthest;
  }
  return reach > 0 ? point_scaled(normal, 1 / reach) : (Point){NAN, NAN};
}

Point anisotropic_slowness(Metric metric, Point step) {
  return metric.medium->form == FORM_ELLIPTIC ? elliptic_slowness(metric.coefficients, step)
                                              : general_slowness(metric, step);
}

/* Squaring gives p.Ap = (1 - w.p)^2, a quadratic in the root. */
static double elliptic_root(Metric metric, Point tangential, Point normal, Point *velocity) {
  const double *ellipse = metric.coefficients;
  const Point image = times_matrix(ellipse, normal);
  const double across = point_dot(wind_of(ellipse), normal);
  const double rest = 1 - point_dot(wind_of(ellipse), tangential);
  const double a = point_dot(image, normal) - across * across;
  const double b = point_dot(image, tangential) + rest * across;
  const double c = point_dot(times_matrix(ellipse, tangential), tangential) - rest * rest;
  const double discriminant = b * b - a * c;
  if (!(discriminant > 0)) return NAN;
  const double root = b > 0 ? -c / (b + sqrt(discriminant)) : (sqrt(discriminant) - b) / a;
  *velocity = anisotropic_velocity(metric, point_sum(tangential, point_scaled(normal, root)));
  return root;
}

/* Newton's method, which comes down on the root of a convex function from any tangent. */
static double general_root(Metric metric, Point tangential, Point normal, Point *velocity) {
  double root = NAN;
  *velocity = anisotropic_velocity(metric, normal);
  for (int round = 0; round < MOST_ROUNDS; round++) {
    const double slope = point_dot(*velocity, normal);
    if (!(slope > 0)) return NAN;
    root = (1 - point_dot(*velocity, tangential)) / slope;
    const Point gradient = point_sum(tangential, point_scaled(normal, root));
    const Point next = anisotropic_velocity(metric, gradient);
    if (point_dot(next, gradient) - 1 <= PRECISION) break;
    *velocity = next;
  }
  return root;
}

double anisotropic_root(Metric metric, Point tangential, Point normal, Point *velocity) {
  return metric.medium->form == FORM_ELLIPTIC ? elliptic_root(metric, tangential, normal, velocity)
                                              : general_root(metric, tangential, normal, velocity);
}
