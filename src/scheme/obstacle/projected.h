/* The projection of the obstacle g on the mesh. */
#ifndef HJDG_SCHEME_PROJECTED_H
#define HJDG_SCHEME_PROJECTED_H

#include "scheme/discretisation.h"

#include <limits.h>

enum { MOST_LANES = CHAR_BIT * sizeof(LaneSet) };

typedef struct ProjectedObstacle ProjectedObstacle;

/* The projection uses `rule`, which must outlive the result. */
Status projected_obstacle_create(Pool *pool, Discretisation on, const Quadrature *rule,
                                 ProjectedObstacle **created);

/* Points `*modes` at the projection in a block, as [mode][lane]. For an obstacle that moves, it is
 * valid until the next call, and only such an obstacle can fail. */
Status projected_obstacle_in_block(ProjectedObstacle *projected, double time, LocalIndex block,
                                   const double **modes);

#endif
