/* The constants of the stabiliser and of the step, by scheme, shape and degree.
 * docs/methods.md gives the formulas and says how the numbers were found. */
#ifndef HJDG_SCHEME_TUNING_H
#define HJDG_SCHEME_TUNING_H

#include "scheme/operator.h"

typedef struct {
  Viscosity viscosity; /* its gain is still to be divided by the largest gradient */
  double entropy_penalty;
  Stability stability;
} Tuning;

Tuning tuning_for(const Case *problem, const Domain *domain, KernelScheme scheme);

#endif
