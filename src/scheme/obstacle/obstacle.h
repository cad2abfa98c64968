/* Keeps phi at or above the case's obstacle g: min(phi_t + H, phi - g) = 0, by projection. */
#ifndef HJDG_SCHEME_OBSTACLE_H
#define HJDG_SCHEME_OBSTACLE_H

#include "scheme/obstacle/projected.h"

typedef struct Obstacle Obstacle;

/* Collective. Gives the operator its obstacle, if the case has one. */
Status obstacle_create(Pool *pool, Operator *op);

/* Lifts the listed blocks, and folds the size and the speed of g into `largest`. Only an obstacle
 * that moves can fail. */
Status obstacle_apply(Obstacle *obstacle, double time, BlockList blocks, double *state,
                      double largest[MEASURES]);

#endif
