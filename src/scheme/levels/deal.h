/* A partition for local steps. The levels run one after another, so each must be shared evenly. */
#ifndef HJDG_SCHEME_LEVELS_DEAL_H
#define HJDG_SCHEME_LEVELS_DEAL_H

#include "scheme/levels/grading.h"

/* Collective. Cuts each level into equal runs along a Hilbert curve, up to `parts_per_rank` for
 * each rank, and gives the same mesh in that partition. */
Status deal_levels(Pool *pool, const Domain *domain, const Grading *grading, int parts_per_rank,
                   Domain *dealt);

#endif
