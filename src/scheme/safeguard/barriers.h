/* Tells the user of a barrier that the monotone step cannot see. */
#ifndef HJDG_SCHEME_SAFEGUARD_BARRIERS_H
#define HJDG_SCHEME_SAFEGUARD_BARRIERS_H

#include "scheme/safeguard/state.h"

/* Collective. Looks at the obstacle and at the speed of a front, at t = 0. */
void seek_thin_barriers(const Safeguard *safeguard);

#endif
