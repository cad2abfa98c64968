#include "front/time_history.h"

#include "front/root.h"

#include <math.h>

/* An earlier slope that differs from the newest by more than this share lies behind a kink. */
#define KINK 0.25

TimeHistory time_history_empty(void) {
  TimeHistory history = {0};
  for (int i = 0; i < HISTORY_LENGTH; i++) history.time[i] = NAN;
  return history;
}

void time_history_push(TimeHistory *history, double time, double value) {
  for (int i = HISTORY_LENGTH - 1; i > 0; i--) {
    history->time[i] = history->time[i - 1];
    history->value[i] = history->value[i - 1];
  }
  history->time[0] = time;
  history->value[0] = value;
}

static double slope_before(const TimeHistory *history, int entry) {
  return (history->value[entry] - history->value[entry + 1]) /
         (history->time[entry] - history->time[entry + 1]);
}

static int smooth_entries(const TimeHistory *history) {
  const double newest = slope_before(history, 0);
  int count = 2;
  while (count < HISTORY_LENGTH &&
         fabs(slope_before(history, count - 1) - newest) <= KINK * fabs(newest))
    count++;
  return count;
}

/* In Newton's form, over a time that runs from 0 to 1 in the last step. */
typedef struct {
  int count;
  double at[HISTORY_LENGTH], difference[HISTORY_LENGTH];
} Interpolant;

static double interpolate(const void *context, double at) {
  const Interpolant *curve = context;
  double value = 0;
  for (int i = curve->count - 1; i >= 0; i--)
    value = curve->difference[i] + (at - curve->at[i]) * value;
  return value;
}

double time_history_crossing(const TimeHistory *history) {
  const double start = history->time[1], step = history->time[0] - start;
  if (isnan(start)) return history->time[0];
  if (history->value[1] <= 0) return start;
  Interpolant curve = {.count = smooth_entries(history)};
  for (int i = 0; i < curve.count; i++) {
    curve.at[i] = (history->time[i] - start) / step;
    curve.difference[i] = history->value[i];
  }
  for (int order = 1; order < curve.count; order++)
    for (int i = curve.count - 1; i >= order; i--)
      curve.difference[i] =
          (curve.difference[i] - curve.difference[i - 1]) / (curve.at[i] - curve.at[i - order]);
  return start + step * root_find(interpolate, &curve, history->value[1], history->value[0]);
}
