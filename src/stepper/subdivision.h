/* The control of local steps: how often each level halves a step, and whether the step may stand.
 *
 * `next_step` stays what one step for all would be, so it means the same on any mesh and in any
 * checkpoint. Level l is due `stretch` / 2^l times that. A level that has proved slower than its
 * due has slack, and leaves out so many halvings. Everything here is the same on every rank. */
#ifndef HJDG_STEPPER_SUBDIVISION_H
#define HJDG_STEPPER_SUBDIVISION_H

#include "scheme/levels/demands.h"
#include "stepper/control.h"

/* The measures that are rates, of each level's cells. */
enum { RATES = 5 };
typedef struct {
  double of[MOST_LEVELS][RATES];
} LevelRates;

/* Moves the rates from `largest` to those of a level, where they are larger. */
void level_rates_take(LevelRates *rates, int level, double largest[MEASURES]);

/* Puts into `largest` the rates that would hold one step for all to what the levels are due. */
void level_rates_join(const LevelRates *rates, double stretch, double largest[MEASURES]);

typedef struct {
  double step, common_step; /* the second is what one step for all would have been */
  int levels;
  int shortness; /* so many doublings of the step would not exceed what level 0 is due */
  int halvings[MOST_LEVELS];
} Subdivision;

Subdivision subdivide(const Control *control, const Progress *progress, int levels, double step);

/* As control_judge. It joins the rates into `largest`, and also updates the slack. */
Verdict subdivision_judge(const Control *control, const Subdivision *parts, const LevelRates *rates,
                          double largest[MEASURES], Progress *progress);

#endif
