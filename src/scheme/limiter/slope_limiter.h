/* The TVB slope limiter of Cockburn and Shu, on every shape. */
#ifndef HJDG_SCHEME_SLOPE_LIMITER_H
#define HJDG_SCHEME_SLOPE_LIMITER_H

#include "scheme/limiter/limiter.h"

LimiterCreate slope_limiter_create;

#endif
