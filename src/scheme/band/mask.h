/* Tells the kernel which cells to advance, through the lanes and blocks of its plan. */
#ifndef HJDG_SCHEME_MASK_H
#define HJDG_SCHEME_MASK_H

#include "space/step.h"

typedef struct {
  const Space *space;
  Plan *plan;
  CellBlock *whole; /* the plan's blocks, as they are when no cell is frozen */
  LaneSet *live;    /* [block] */
  LocalIndex *blocks;
} Mask;

/* At first no cell is frozen: `live` holds them all. */
Status mask_create(Pool *pool, const Space *space, Plan *plan, const LaneSet *live, Mask *mask);

void mask_freeze_all(Mask *mask);

/* `cut` holds for the faces that have a frozen cell across them. */
void mask_thaw(Mask *mask, LocalIndex cell, const bool cut[MAX_FACES]);

BlockList mask_list_blocks(Mask *mask);

#endif
