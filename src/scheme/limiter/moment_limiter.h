/* The moment limiter on intervals and rectangles: the bounds of Biswas, Devine and Flaherty, taken
 * in Krivodonova's order. */
#ifndef HJDG_SCHEME_MOMENT_LIMITER_H
#define HJDG_SCHEME_MOMENT_LIMITER_H

#include "scheme/limiter/limiter.h"

LimiterCreate moment_limiter_create;

#endif
