#include "stepper/subdivision.h"

#include <math.h>
#include <string.h>

/* With the power of the step that makes each a pure number. */
static const struct {
  Measure measure;
  int power;
} RATE_MEASURES[RATES] = {{MEASURE_ADVECTION, 1},
                          {MEASURE_SUSPECT, 1},
                          {MEASURE_VISCOSITY, 1},
                          {MEASURE_REACTION, 1},
                          {MEASURE_FOURTH_ORDER, 4}};

enum { SLACK_BITS = 64 / MOST_LEVELS };

static int slack_of(const Progress *progress, int level) {
  return (int)(progress->slack >> SLACK_BITS * level & ((1U << SLACK_BITS) - 1));
}

void level_rates_take(LevelRates *rates, int level, double largest[MEASURES]) {
  for (int i = 0; i < RATES; i++) {
    double *rate = &largest[RATE_MEASURES[i].measure];
    if (*rate > rates->of[level][i]) rates->of[level][i] = *rate;
    *rate = 0;
  }
}

void level_rates_join(const LevelRates *rates, double stretch, double largest[MEASURES]) {
  for (int i = 0; i < RATES; i++) {
    const int power = RATE_MEASURES[i].power;
    double joined = 0;
    for (int level = 0; level < MOST_LEVELS; level++)
      joined = fmax(joined, ldexp(rates->of[level][i], -power * level));
    largest[RATE_MEASURES[i].measure] = joined * pow(stretch, power);
  }
}

Subdivision subdivide(const Control *control, const Progress *progress, int levels, double step) {
  Subdivision parts = {.step = step, .common_step = progress->next_step, .levels = levels};
  while (parts.shortness + 1 < levels &&
         ldexp(step, parts.shortness + 1) <= control->stretch * progress->next_step)
    parts.shortness++;
  for (int level = 1; level < levels; level++) {
    const int needed = level - parts.shortness - slack_of(progress, level);
    parts.halvings[level] = needed > parts.halvings[level - 1] ? needed : parts.halvings[level - 1];
  }
  return parts;
}

static void measures_of_level(const LevelRates *rates, int level, const double largest[MEASURES],
                              double measures[MEASURES]) {
  memcpy(measures, largest, MEASURES * sizeof *measures);
  for (int i = 0; i < RATES; i++) measures[RATE_MEASURES[i].measure] = rates->of[level][i];
}

static bool slack_was_wrong(const Control *control, const Subdivision *parts,
                            const LevelRates *rates, const double largest[MEASURES]) {
  for (int level = 1; level < parts->levels; level++) {
    if (parts->halvings[level] >= level - parts->shortness) continue;
    double measures[MEASURES];
    measures_of_level(rates, level, largest, measures);
    const double substep = ldexp(parts->step, -parts->halvings[level]);
    if (largest[MEASURE_NOT_FINITE] > 0 ||
        !(control_overreach(control, measures, substep) <= control->settings.cfl))
      return true;
  }
  return false;
}

/* It grows by one halving in a step, so that a speed that passes through 0 cannot free a level. */
static uint64_t find_slack(const Control *control, int levels, const LevelRates *rates,
                           const double largest[MEASURES], const Progress *progress) {
  uint64_t all = 0;
  for (int level = 1; level < levels; level++) {
    double measures[MEASURES];
    measures_of_level(rates, level, largest, measures);
    const double allowed = control_allowed_step(control, measures);
    const double due = ldexp(control->stretch * progress->next_step, -level);
    int slack = 0;
    while (slack < level && slack <= slack_of(progress, level) && ldexp(due, slack + 1) <= allowed)
      slack++;
    all |= (uint64_t)slack << SLACK_BITS * level;
  }
  return all;
}

Verdict subdivision_judge(const Control *control, const Subdivision *parts, const LevelRates *rates,
                          double largest[MEASURES], Progress *progress) {
  if (slack_was_wrong(control, parts, rates, largest)) {
    progress->slack = 0;
    return VERDICT_RETRY;
  }
  const double judged = ldexp(parts->step, parts->shortness) / control->stretch;
  level_rates_join(rates, control->stretch, largest);
  largest[MEASURE_SOURCE] *= parts->step / judged; /* the bound on phi grows with the true step */
  const Verdict verdict = control_judge(control, largest, judged, progress);
  if (verdict == VERDICT_ACCEPT)
    progress->slack = find_slack(control, parts->levels, rates, largest, progress);
  return verdict;
}
