/* The splitting algorithm of Feng and Lewis, and the linear problems that it and the convex start
 * are made of. They need a boundary value at one end at least. */
#ifndef HJDG_IMPLICIT_SPLITTING_H
#define HJDG_IMPLICIT_SPLITTING_H

#include "scheme/interval/line.h"

/* Solves PART_PXX - moment * PART_MOMENT = pxx for `state`. */
Status solve_for_constant_pxx(Line *line, double pxx, double moment, double *state);

/* Brings `state` near a root, which the sign of the line's moment selects. Each sweep solves the
 * equation for pxx in every cell, and integrates that twice. `completed` is false if a sweep
 * found no pxx. */
Status splitting_run(Line *line, double *state, bool *completed);

#endif
