/* A plan for some of a rank's cells. It shares the tables of the whole plan, and has masks of its
 * own, so that the kernel visits only the blocks of cells and faces that those cells need. */
#ifndef HJDG_SCHEME_PLAN_PART_H
#define HJDG_SCHEME_PLAN_PART_H

#include "scheme/tiled/plan.h"

/* For roe or ldg. At first it has no cells. */
Status plan_part_create(Pool *pool, const Plan *whole, Plan *part);

/* Removes the cells of one tile. */
void plan_part_clear_tile(Plan *part, LocalIndex index);

/* `cut` has a bit for each face across which lies a cell that the part does not hold. */
void plan_part_add(Plan *part, const Plan *whole, const Tables *tables, int lanes, LocalIndex cell,
                   unsigned cut);

#endif
