/* A scale for the slope of phi that no later steepening can inflate. */
#ifndef HJDG_SCHEME_INITIAL_SLOPE_H
#define HJDG_SCHEME_INITIAL_SLOPE_H

#include "scheme/discretisation.h"

/* Collective. The steepest slope of the initial data at their front, or anywhere if they have none.
 * It is 1 where phi starts as a distance, or only sources have a front. */
Status find_initial_slope(Discretisation on, double *slope);

#endif
