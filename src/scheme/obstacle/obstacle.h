/* Keeps phi at or above the case's obstacle g: min(phi_t + H, phi - g) = 0, by projection. */
#ifndef HJDG_SCHEME_OBSTACLE_H
#define HJDG_SCHEME_OBSTACLE_H

#include "scheme/obstacle/projected.h"

typedef struct Obstacle Obstacle;

/* For an equation that has an obstacle. */
Status obstacle_create(Pool *pool, Discretisation on, Obstacle **created);

/* A cell that is lifted only in part holds a corner. Unless `suspects` is NULL, it is marked in
 * that plan for the safeguard. */
Status obstacle_attach(Pool *mesh_pool, Obstacle *obstacle, const Plan *suspects);

/* Lifts the listed blocks, and folds the size and the speed of g into `largest`. Only an obstacle
 * that moves can fail. */
Status obstacle_apply(Obstacle *obstacle, double time, BlockList blocks, double *state,
                      double largest[MEASURES]);

#endif
