/* Solves H = 0 by stepping phi_t + H = 0 in a time of its own, until phi has come to rest. */
#ifndef HJDG_STEPPER_MARCH_H
#define HJDG_STEPPER_MARCH_H

#include "stepper/stepper.h"

/* Collective. phi holds the first guess, or else 0. The time is 0 again afterwards. If phi does not
 * come to rest, that is STATUS_BREAKDOWN. */
Status march_to_rest(Stepper *stepper, const Operator *op);

#endif
