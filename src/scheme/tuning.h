/* The constants of the stabiliser and of the step, by shape and degree.
 * docs/stabiliser.md and docs/time-stepping.md say how the numbers were found. */
#ifndef HJDG_SCHEME_TUNING_H
#define HJDG_SCHEME_TUNING_H

#include "scheme/operator.h"

/* Its threshold is still to be multiplied by the largest gradient. */
Viscosity tuned_viscosity(const Domain *domain, int degree, bool nonconvex);

Stability tuned_stability(Shape shape, int degree);

#endif
