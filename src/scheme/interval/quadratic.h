/* The start and the limiter of the continuous quadratic elements; their rate is in the kernel. */
#ifndef HJDG_SCHEME_QUADRATIC_H
#define HJDG_SCHEME_QUADRATIC_H

#include "scheme/discretisation.h"
#include "scheme/limiter/limiter.h"

/* Collective. Interpolates the initial data at the ends and the middle of each cell. */
Status quadratic_start(Discretisation on, double *state);

/* Holds each second derivative to those that the nodal values give at the cell's two ends. */
LimiterCreate quadratic_limiter_create;

#endif
