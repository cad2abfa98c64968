#include "scheme/tiled/tiling.h"

#include "kernel/job.h"

Status tiling_create(Pool *pool, const Space *space, Tiling *tiling) {
  const int most = TILE_BLOCKS * space->lanes * space->domain->faces;
  *tiling = (Tiling){.space = space};
  ALLOCATE(pool, tiling->halo, most);
  ALLOCATE(pool, tiling->faces, most);
  ALLOCATE(pool, tiling->walls, most);
  ALLOCATE(pool, tiling->place_in_halo, (size_t)space->domain->owned + space->domain->ghosts);
  return STATUS_OK;
}

bool tiling_holds(const Tiling *tiling, LocalIndex cell) {
  return cell >= tiling->first_cell && cell - tiling->first_cell < tiling->cell_count;
}

static void add_to_halo(Tiling *tiling, LocalIndex cell) {
  const int32_t place = tiling->place_in_halo[cell];
  if (place < tiling->halo_count && tiling->halo[place] == cell) return;
  tiling->place_in_halo[cell] = tiling->halo_count;
  tiling->halo[tiling->halo_count++] = cell;
}

static void add_face(Tiling *tiling, Side own) {
  const Domain *domain = tiling->space->domain;
  const size_t link = (size_t)own.cell * domain->faces + own.face;
  const Side other = {domain->neighbour[link], domain->neighbour_face[link]};
  if (other.cell == NO_NEIGHBOUR) {
    tiling->walls[tiling->wall_count++] = (SidePair){{own, other}};
    return;
  }
  const bool alone = other.cell == own.cell;
  if (!tiling_holds(tiling, other.cell))
    add_to_halo(tiling, other.cell);
  else if (alone ? other.face < own.face : other.cell < own.cell)
    return; /* listed from its other side */
  const bool own_first = alone || domain->id[own.cell] < domain->id[other.cell];
  tiling->faces[tiling->face_count++] =
      own_first ? (SidePair){{own, other}} : (SidePair){{other, own}};
}

void tiling_select(Tiling *tiling, LocalIndex tile) {
  const Domain *domain = tiling->space->domain;
  const LocalIndex full = TILE_BLOCKS * tiling->space->lanes;
  tiling->first_cell = tile * full;
  tiling->cell_count =
      domain->owned - tiling->first_cell < full ? domain->owned - tiling->first_cell : full;
  tiling->halo_count = tiling->face_count = tiling->wall_count = 0;
  for (LocalIndex i = 0; i < tiling->cell_count; i++)
    for (int face = 0; face < domain->faces; face++)
      add_face(tiling, (Side){tiling->first_cell + i, face});
}
