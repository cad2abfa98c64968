/* Limiters, which cut a cell's polynomial back after every stage. */
#ifndef HJDG_SCHEME_LIMITER_H
#define HJDG_SCHEME_LIMITER_H

#include "case/case.h"
#include "scheme/space.h"

typedef struct Limiter Limiter;

/* Gives NULL if the case needs none. */
Status limiter_create(Pool *pool, const Case *problem, const Space *space, Limiter **limiter);

/* The exchange of `state` through `halo` must have ended. */
void limiter_apply(Limiter *limiter, const Halo *halo, double *state);

#endif
