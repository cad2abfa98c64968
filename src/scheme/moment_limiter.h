/* Krivodonova's moment limiter, on intervals and rectangles. */
#ifndef HJDG_SCHEME_MOMENT_LIMITER_H
#define HJDG_SCHEME_MOMENT_LIMITER_H

#include "scheme/limiter.h"

LimiterCreate moment_limiter_create;

#endif
