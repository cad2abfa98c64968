/* Travel through a uniform medium. The closed forms are inline, for the loops of the march. */
#ifndef HJDG_ARRIVAL_MEDIUM_METRIC_H
#define HJDG_ARRIVAL_MEDIUM_METRIC_H

#include "arrival/medium/medium.h"

/* A medium at one place, which is not in a barrier. Unless its form is general, a step v takes the
 * time sqrt(v . M v) + drift . v: a Randers metric. */
typedef struct {
  const Medium *medium;
  const double *coefficients;
  double xx, xy, yy; /* M; for a general form, that of its mean speed */
  Point drift;
} Metric;

void metric_of_ellipse(const double *ellipse, Metric *metric);
Point general_velocity(const Metric *metric, Point gradient);
Point general_slowness(const Metric *metric, Point step);
bool general_refract(const Metric *metric, Point along, double slope, Point *ray, Point *slowness);

/* `coefficients` must outlive the result. */
static inline Metric metric_create(const Medium *medium, const double *coefficients) {
  Metric metric = {.medium = medium, .coefficients = coefficients};
  if (medium->form == FORM_ELLIPTIC)
    metric_of_ellipse(coefficients, &metric);
  else
    metric.xx = metric.yy = 1 / (coefficients[0] * coefficients[0]);
  return metric;
}

/* In its fastest direction, or about that. */
static inline double metric_top_speed(const Metric *metric) {
  const double *own = metric->coefficients;
  if (metric->medium->form != FORM_ELLIPTIC) return own[0];
  return (own[S_XX] + own[S_YY]) / 2 +
         point_length((Point){(own[S_XX] - own[S_YY]) / 2, own[S_XY]}) +
         point_length((Point){own[WIND_X], own[WIND_Y]});
}

static inline Point metric_times(const Metric *metric, Point v) {
  return (Point){metric->xx * v.x + metric->xy * v.y, metric->xy * v.x + metric->yy * v.y};
}

static inline double metric_determinant(const Metric *metric) {
  return metric->xx * metric->yy - metric->xy * metric->xy;
}

/* The gradient of the travel time at the end of a step, which must not be zero. Its product with
 * the step is that time. Not finite if the step cannot be made. */
static inline Point metric_slowness(const Metric *metric, Point step) {
  if (metric->medium->form == FORM_GENERAL) return general_slowness(metric, step);
  const Point image = metric_times(metric, step);
  return point_sum(point_scaled(image, 1 / sqrt(point_dot(image, step))), metric->drift);
}

static inline double metric_travel_time(const Metric *metric, Point step) {
  if (metric->medium->form != FORM_GENERAL)
    return sqrt(point_dot(metric_times(metric, step), step)) + point_dot(metric->drift, step);
  if (step.x == 0 && step.y == 0) return 0;
  const double time = point_dot(general_slowness(metric, step), step);
  return isnan(time) ? INFINITY : time;
}

/* The rise of a time over a step lies within `half_width` of `middle`. At those two limits the rays
 * run along the step. */
typedef struct {
  double middle, half_width;
} SlopeRange;

static inline SlopeRange metric_slope_range(const Metric *metric, Point step) {
  if (metric->medium->form != FORM_GENERAL)
    return (SlopeRange){point_dot(metric->drift, step),
                        sqrt(point_dot(metric_times(metric, step), step))};
  const double forth = metric_travel_time(metric, step);
  const double back = metric_travel_time(metric, point_scaled(step, -1));
  return (SlopeRange){(forth - back) / 2, (forth + back) / 2};
}

/* Snell's law: the direction and the slowness of the ray that leaves a line to its left, where the
 * time rises by `slope` over the step `along`. If there is none, gives the way along the line as
 * the direction and returns false. */
static inline bool metric_refract(const Metric *metric, Point along, double slope, Point *ray,
                                  Point *slowness) {
  if (metric->medium->form == FORM_GENERAL)
    return general_refract(metric, along, slope, ray, slowness);
  const Point image = metric_times(metric, along);
  const double rise = slope - point_dot(metric->drift, along), square = point_dot(image, along);
  const double spare = square - rise * rise;
  *ray = *slowness = point_scaled(along, rise);
  if (!(spare > 0)) return false;
  *ray = point_sum(*ray, point_scaled(point_left(image), sqrt(spare / metric_determinant(metric))));
  *slowness = point_sum(point_scaled(metric_times(metric, *ray), 1 / square), metric->drift);
  return true;
}

#endif
