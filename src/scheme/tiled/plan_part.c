#include "scheme/tiled/plan_part.h"

#include <string.h>

Status plan_part_create(Pool *pool, const Plan *whole, Plan *part) {
  const Tile last = whole->tile_count > 0 ? whole->tiles[whole->tile_count - 1] : (Tile){0};
  *part = *whole;
  ALLOCATE(pool, part->tiles, whole->tile_count);
  ALLOCATE(pool, part->cell_blocks, last.first_block + last.blocks);
  ALLOCATE(pool, part->cell_serves, last.first_block + last.blocks);
  ALLOCATE(pool, part->halo_serves, last.first_halo + last.halo_blocks);
  ALLOCATE(pool, part->face_blocks, last.first_face + last.face_blocks);
  for (LocalIndex tile = 0; tile < whole->tile_count; tile++) {
    part->tiles[tile] = whole->tiles[tile];
    part->tiles[tile].active = 0;
  }
  return STATUS_OK;
}

void plan_part_clear_tile(Plan *part, LocalIndex index) {
  Tile *tile = &part->tiles[index];
  if (!tile->active) return;
  tile->active = 0;
  memset(part->cell_blocks + tile->first_block, 0, tile->blocks * sizeof *part->cell_blocks);
  memset(part->cell_serves + tile->first_block, 0, tile->blocks * sizeof *part->cell_serves);
  memset(part->halo_serves + tile->first_halo, 0, tile->halo_blocks * sizeof *part->halo_serves);
  memset(part->face_blocks + tile->first_face, 0, tile->face_blocks * sizeof *part->face_blocks);
}

typedef struct {
  Plan *part;
  const Plan *whole;
  const Tile *tile;
  BlockSet bit;                 /* of the cell's block */
  int record_size, traces_size; /* of one side of a face block, and of all faces of a cell block */
} Addition;

/* These two read the face and the neighbour from their offsets in the work area. */
static void need_face(const Addition *addition, int32_t record) {
  const Tile *tile = addition->tile;
  const int offset = record - tile->records;
  const LocalIndex block = tile->first_face + offset / (2 * addition->record_size);
  const LaneSet lane = (LaneSet)(1U << offset % addition->record_size / RECORD_CHUNK);
  FaceBlock *faces = &addition->part->face_blocks[block];
  if (!faces->serves) faces->idle = (LaneSet)~0U;
  faces->serves |= addition->bit;
  faces->idle &= (LaneSet)~lane;
  faces->special |= addition->whole->face_blocks[block].special & lane;
}

static void need_neighbour(const Addition *addition, int32_t trace) {
  const Tile *tile = addition->tile;
  const int slot = trace / addition->traces_size;
  *(slot < tile->blocks ? &addition->part->cell_serves[tile->first_block + slot]
                        : &addition->part->halo_serves[tile->first_halo + slot - tile->blocks]) |=
      addition->bit;
}

void plan_part_add(Plan *part, const Plan *whole, const Tables *tables, int lanes, LocalIndex cell,
                   unsigned cut) {
  const LocalIndex block = cell / lanes;
  const LaneSet lane = (LaneSet)(1U << cell % lanes);
  Tile *tile = &part->tiles[block / TILE_BLOCKS];
  const Addition addition = {
      .part = part,
      .whole = whole,
      .tile = tile,
      .bit = (BlockSet)1 << block % TILE_BLOCKS,
      .record_size = record_block_size(tables->face_modes, lanes),
      .traces_size =
          tables->faces * record_block_size(tables->face_modes + tables->face_slope_modes, lanes)};
  CellBlock *cells = &part->cell_blocks[block];
  if (!cells->live) {
    *cells = whole->cell_blocks[block];
    cells->live = cells->watched = cells->suspect = 0;
  }
  cells->live |= lane;
  tile->active |= addition.bit;
  part->cell_serves[block] |= addition.bit;
  for (int face = 0; face < tables->faces; face++) {
    const size_t link = ((size_t)block * tables->faces + face) * lanes + cell % lanes;
    if (cut >> face & 1) {
      cells->cut[face] |= lane;
      cells->detached[face] |= lane;
    }
    if (cells->cut[face] & lane) continue;
    need_face(&addition, whole->cell_records[link]);
    if (!(cells->wall[face] & lane)) need_neighbour(&addition, whole->cell_across[link]);
  }
}
