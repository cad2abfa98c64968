/* What a case asks of local time steps, and what they do not work with. */
#ifndef HJDG_STEPPER_LOCAL_SUPPORT_H
#define HJDG_STEPPER_LOCAL_SUPPORT_H

#include "case/equation.h"
#include "scheme/levels/grading.h"

typedef struct {
  const char *hindrance; /* the setting that keeps one step for all cells, or NULL */
  GradingSpec grading;
} LocalSettings;

LocalSettings local_settings(const Case *problem);

/* Refuses `local_steps: true` if there is a hindrance. `equation` gives the place. */
Status local_settings_check(const LocalSettings *settings, const Equation *equation);

#endif
