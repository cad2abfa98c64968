/* Each pass over a tile asks for the memory that the next pass will read, a block at a time.
 * The processor's own prefetcher follows a stream only while it is being read, which would leave
 * the memory idle during the arithmetic and the arithmetic idle while it waits. */
#ifndef HJDG_KERNEL_SIMD_PREFETCH_H
#define HJDG_KERNEL_SIMD_PREFETCH_H

#include "kernel/simd/cell.h"

enum { CACHE_LINE = 64, INTO_SECOND_LEVEL = 2 };

INLINE void prefetch(const void *first, int bytes) {
  EACH (line, (bytes + CACHE_LINE - 1) / CACHE_LINE)
    __builtin_prefetch((const char *)first + line * CACHE_LINE, 0, INTO_SECOND_LEVEL);
}

INLINE void prefetch_block(const double *array, LocalIndex block, int values) {
  prefetch(block_values(array, block, values), values * (int)sizeof(Vector));
}

/* In the first pass, for the second. A tile has about FACES / 2 face blocks per cell block. */
INLINE void prefetch_faces(JOB, const Tile *tile, int slot) {
  const Plan *plan = job->plan;
  const LocalIndex block = tile->first_face + slot * FACES / 2;
  prefetch(block_values(plan->face_geometry, block, FACE_VALUES),
           (FACES * FACE_VALUES + 1) / 2 * (int)sizeof(Vector));
  prefetch(plan->face_traces + (int64_t)block * 2 * LANES, FACES * LANES * (int)sizeof(int32_t));
}

/* For the third pass, in the one before it. `links` are the offsets that it will read from. */
INLINE void prefetch_update(JOB, const Tile *tile, int slot, const int32_t *links) {
  const Stage *stage = &job->stage;
  if (slot >= TILE_BLOCKS || !(tile->active >> slot & 1)) return;
  const LocalIndex block = tile->first_block + slot;
  prefetch(links + (int64_t)block * FACES * LANES, FACES * LANES * (int)sizeof(int32_t));
  prefetch_block(stage->output, block, MODES);
  if (stage->input_copy) prefetch_block(stage->input_copy, block, MODES);
  for (int blend = 0; blend < stage->blend_count; blend++)
    prefetch_block(stage->blend_state[blend], block, MODES);
}

/* In the third pass, for the first pass over the next tile. */
INLINE void prefetch_traces(JOB, const Tile *next, int slot) {
  const Plan *plan = job->plan;
  if (!(next->active >> slot & 1)) return;
  prefetch_block(job->stage.input, next->first_block + slot, MODES);
  prefetch_block(plan->cell_geometry, next->first_block + slot, CELL_VALUES);
  if (slot < next->halo_blocks)
    prefetch_block(plan->halo_geometry, next->first_halo + slot, CELL_VALUES);
  /* Neighbours in the halo often share a block, so one cell for each slot finds most of them. */
  if (next->halo_blocks == 0) return;
  const LocalIndex cell = plan->halo_cells[(int64_t)next->first_halo * LANES +
                                           slot * next->halo_blocks * LANES / TILE_BLOCKS];
  if (cell < plan->owned)
    prefetch_block(job->stage.input, (LocalIndex)((uint32_t)cell / LANES), MODES);
}

#endif
