#include "front/trail.h"

#include "front/root.h"

#include <math.h>

/* An earlier slope that differs from the newest by more than this share lies behind a kink. */
#define KINK 0.25

Trail trail_empty(void) {
  Trail trail = {0};
  for (int i = 0; i < TRAIL_LENGTH; i++) trail.time[i] = NAN;
  return trail;
}

void trail_push(Trail *trail, double time, double value) {
  for (int i = TRAIL_LENGTH - 1; i > 0; i--) {
    trail->time[i] = trail->time[i - 1];
    trail->value[i] = trail->value[i - 1];
  }
  trail->time[0] = time;
  trail->value[0] = value;
}

static double slope_before(const Trail *trail, int entry) {
  return (trail->value[entry] - trail->value[entry + 1]) /
         (trail->time[entry] - trail->time[entry + 1]);
}

static int smooth_entries(const Trail *trail) {
  const double newest = slope_before(trail, 0);
  int count = 2;
  while (count < TRAIL_LENGTH &&
         fabs(slope_before(trail, count - 1) - newest) <= KINK * fabs(newest))
    count++;
  return count;
}

/* In Newton's form, over a time that runs from 0 to 1 in the last step. */
typedef struct {
  int count;
  double at[TRAIL_LENGTH], difference[TRAIL_LENGTH];
} Interpolant;

static double interpolate(const void *context, double at) {
  const Interpolant *curve = context;
  double value = 0;
  for (int i = curve->count - 1; i >= 0; i--)
    value = curve->difference[i] + (at - curve->at[i]) * value;
  return value;
}

double trail_crossing(const Trail *trail) {
  const double start = trail->time[1], step = trail->time[0] - start;
  if (isnan(start)) return trail->time[0];
  if (trail->value[1] <= 0) return start;
  Interpolant curve = {.count = smooth_entries(trail)};
  for (int i = 0; i < curve.count; i++) {
    curve.at[i] = (trail->time[i] - start) / step;
    curve.difference[i] = trail->value[i];
  }
  for (int order = 1; order < curve.count; order++)
    for (int i = curve.count - 1; i >= order; i--)
      curve.difference[i] =
          (curve.difference[i] - curve.difference[i - 1]) / (curve.at[i] - curve.at[i - order]);
  return start + step * root_find(interpolate, &curve, trail->value[1], trail->value[0]);
}
