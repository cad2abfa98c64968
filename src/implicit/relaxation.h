/* Follows phi_t + H = 0 towards its steady state, with implicit Euler steps that grow. */
#ifndef HJDG_IMPLICIT_RELAXATION_H
#define HJDG_IMPLICIT_RELAXATION_H

#include "scheme/interval/line.h"

/* Leaves the last state that it reached. `settled` is false if that was still moving. */
Status relaxation_run(Line *line, double *state, bool *settled);

#endif
