#include "plot/axis.h"

#include "base/types.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define LARGEST_SHOWN 1e300  /* so that a range cannot overflow */
#define SHORTEST_RANGE 1e-12 /* of the values; anything less is round-off */
#define TICK_SLACK 1e-6      /* of a step, so that round-off drops no tick at an end */

/* Numbers between these powers of ten are written without an exponent. */
enum { LEAST_PLAIN_POWER = -3, GREATEST_PLAIN_POWER = 7 };

static double position(const Axis *axis, double value) {
  if (fabs(value) > LARGEST_SHOWN) return NAN;
  return axis->logarithmic ? log10(value) : value;
}

Axis axis_create(const char *label, bool logarithmic) {
  return (Axis){.label = label, .logarithmic = logarithmic, .low = INFINITY, .high = -INFINITY};
}

void axis_include(Axis *axis, double value) {
  const double at = position(axis, value);
  if (!isfinite(at)) return;
  if (at < axis->low) axis->low = at;
  if (at > axis->high) axis->high = at;
}

void axis_settle(Axis *axis, double margin) {
  if (axis->low > axis->high) axis->low = axis->high = 0;
  const double size = fmax(fabs(axis->low), fabs(axis->high)), range = axis->high - axis->low;
  double extra = margin * range;
  if (range <= fmax(SHORTEST_RANGE * size, 1 / LARGEST_SHOWN))
    extra = axis->logarithmic || size <= 1 / LARGEST_SHOWN ? 1 : size / 10;
  axis->low -= extra;
  axis->high += extra;
}

double axis_fraction(const Axis *axis, double value) {
  return (position(axis, value) - axis->low) / (axis->high - axis->low);
}

static int power_of_ten(double value) { return (int)floor(log10(value) + TICK_SLACK); }

/* The least of 1, 2 and 5 times a power of ten that is at least `length`. */
static double round_step(double length) {
  const double unit = pow(10, power_of_ten(length));
  return unit * (length <= unit ? 1 : length <= 2 * unit ? 2 : length <= 5 * unit ? 5 : 10);
}

static bool needs_exponents(const Axis *axis) {
  if (axis->logarithmic) return axis->low < LEAST_PLAIN_POWER || axis->high > GREATEST_PLAIN_POWER;
  const int power = power_of_ten(fmax(fabs(axis->low), fabs(axis->high)));
  return power < LEAST_PLAIN_POWER || power > GREATEST_PLAIN_POWER;
}

/* A tick that is a multiple of `step`, among ticks up to `size`. */
static void add_tick(Ticks *ticks, const Axis *axis, double value, double step, double size) {
  const double fraction = axis_fraction(axis, value);
  if (ticks->count == MAX_TICKS || !(fabs(fraction - 0.5) <= 0.5 + TICK_SLACK)) return;
  ticks->fraction[ticks->count] = fraction;
  char *text = ticks->text[ticks->count++].text;
  const int first = power_of_ten(size), last = power_of_ten(step);
  if (value == 0)
    snprintf(text, sizeof(NumberText), "0");
  else if (needs_exponents(axis))
    snprintf(text, sizeof(NumberText), "%.*e", abs(first - last), value);
  else
    snprintf(text, sizeof(NumberText), "%.*f", last < 0 ? -last : 0, value);
}

static void add_even_ticks(Ticks *ticks, const Axis *axis, double low, double high, double parts) {
  const double step = round_step((high - low) / parts), first = ceil(low / step - TICK_SLACK);
  for (int i = 0; i < MAX_TICKS; i++)
    add_tick(ticks, axis, (first + i) * step, step, fmax(fabs(low), fabs(high)));
}

/* Every few powers of ten; on a short axis also 2 and 5 times each. */
static void add_decade_ticks(Ticks *ticks, const Axis *axis, double parts) {
  static const double multiples[] = {1, 2, 5};
  const double decades = axis->high - axis->low;
  const int stride = (int)ceil(decades / parts);
  const int per_decade = decades * COUNT_OF(multiples) <= parts ? COUNT_OF(multiples) : 1;
  for (int power = stride * (int)floor(axis->low / stride); power <= axis->high; power += stride) {
    const double unit = pow(10, power);
    for (int i = 0; i < per_decade; i++) add_tick(ticks, axis, multiples[i] * unit, unit, unit);
  }
}

Ticks axis_ticks(const Axis *axis, double parts) {
  Ticks ticks = {0};
  parts = fmin(fmax(parts, 2), MAX_TICKS - 2);
  if (!axis->logarithmic)
    add_even_ticks(&ticks, axis, axis->low, axis->high, parts);
  else if (axis->high - axis->low < 1)
    add_even_ticks(&ticks, axis, pow(10, axis->low), pow(10, axis->high), parts / 2);
  else
    add_decade_ticks(&ticks, axis, parts);
  return ticks;
}

Ticks ticks_spaced(Ticks ticks, double least_gap) {
  Ticks kept = {0};
  for (int i = 0; i < ticks.count; i++) {
    if (kept.count > 0 && ticks.fraction[i] - kept.fraction[kept.count - 1] < least_gap) continue;
    kept.fraction[kept.count] = ticks.fraction[i];
    kept.text[kept.count++] = ticks.text[i];
  }
  return kept;
}
