/* The obstacle g on the mesh: its projection, and how low it is on each face. */
#ifndef HJDG_SCHEME_RELIEF_H
#define HJDG_SCHEME_RELIEF_H

#include "element/element.h"
#include "scheme/operator.h"

#include <limits.h>

enum { MOST_LANES = CHAR_BIT * sizeof(LaneSet) };

typedef struct Relief Relief;

/* Whether the case has an obstacle that changes with time. */
bool obstacle_moves(const Case *problem);

/* Whether it has one that stands still and may jump. The kernel lets phi jump where that does. */
Status obstacle_may_jump(const Case *problem, bool *may_jump);

/* The projection uses `rule`, which must outlive the result, as must `element`. */
Status relief_create(Pool *pool, OperatorSpec spec, const Space *space, const Element *element,
                     const Quadrature *rule, Relief **created);

/* Points `*modes` at the projection in a block, as [mode][lane]. For an obstacle that moves, it is
 * valid until the next call, and only such an obstacle can fail. */
Status relief_in_block(Relief *relief, double time, LocalIndex block, const double **modes);

/* The least value on each face, as [cell][face], when its block was last asked for. */
const double *relief_sills(const Relief *relief);

#endif
