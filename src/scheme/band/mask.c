#include "scheme/band/mask.h"

#include <string.h>

Status mask_create(Pool *pool, const Space *space, Plan *plan, const LaneSet *live, Mask *mask) {
  *mask = (Mask){.space = space, .plan = plan};
  ALLOCATE(pool, mask->whole, space->blocks);
  ALLOCATE(pool, mask->live, space->blocks);
  ALLOCATE(pool, mask->blocks, space->blocks);
  memcpy(mask->whole, plan->cell_blocks, space->blocks * sizeof *mask->whole);
  memcpy(mask->live, live, space->blocks * sizeof *mask->live);
  return STATUS_OK;
}

void mask_freeze_all(Mask *mask) {
  const Plan *plan = mask->plan;
  for (Tile *tile = plan->tiles; tile < plan->tiles + plan->tile_count; tile++) {
    if (!tile->active) continue;
    for (LocalIndex block = tile->first_block; block < tile->first_block + tile->blocks; block++) {
      plan->cell_blocks[block] = mask->whole[block];
      plan->cell_blocks[block].live = mask->live[block] = 0;
    }
    tile->active = 0;
  }
}

void mask_thaw(Mask *mask, LocalIndex cell, const bool cut[MAX_FACES]) {
  const int lanes = mask->space->lanes, faces = mask->space->domain->faces, lane = cell % lanes;
  const LocalIndex block = cell / lanes;
  const LaneSet bit = (LaneSet)(1U << lane);
  CellBlock *cells = &mask->plan->cell_blocks[block];
  Tile *tile = &mask->plan->tiles[block / TILE_BLOCKS];
  mask->live[block] = cells->live |= bit;
  tile->active |= (BlockSet)1 << block % TILE_BLOCKS;
  for (int face = 0; face < faces; face++) {
    if (!cut[face]) continue;
    cells->cut[face] |= bit;
    cells->detached[face] |= bit;
  }
}

BlockList mask_list_blocks(Mask *mask) {
  const Plan *plan = mask->plan;
  LocalIndex count = 0;
  for (const Tile *tile = plan->tiles; tile < plan->tiles + plan->tile_count; tile++)
    for (BlockSet left = tile->active; left; left &= left - 1)
      mask->blocks[count++] = tile->first_block + __builtin_ctzll(left);
  return (BlockList){count, mask->blocks, mask->live};
}
