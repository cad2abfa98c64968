#include "arrival/missed_barriers.h"

#include "lattice/thin_barriers.h"
#include "parallel/agree.h"
#include "parallel/halo.h"

/* The cells that are looked at are a closure, so neither the order nor the partition shows. */
typedef struct {
  const Terrain *terrain;
  LocalIndex *queue, queued, taken;
  bool *seen;
  uint8_t *closed; /* [cell]: a bit for each face by which a barrier leaves */
} Trail;

static void enqueue(Trail *trail, LocalIndex cell) {
  if (cell == NO_NEIGHBOUR || cell >= trail->terrain->grid->domain->owned || trail->seen[cell])
    return;
  trail->seen[cell] = true;
  trail->queue[trail->queued++] = cell;
}

static Status begin_trail(Pool *pool, Trail *trail) {
  const LocalIndex owned = trail->terrain->grid->domain->owned;
  ALLOCATE(pool, trail->queue, owned);
  ALLOCATE(pool, trail->seen, owned);
  ALLOCATE(pool, trail->closed, owned);
  for (LocalIndex cell = 0; cell < owned; cell++)
    if (terrain_has_thin_barrier(trail->terrain, cell)) enqueue(trail, cell);
  return STATUS_OK;
}

static void follow_here(Trail *trail) {
  const Domain *domain = trail->terrain->grid->domain;
  while (trail->taken < trail->queued) {
    const LocalIndex cell = trail->queue[trail->taken++];
    trail->closed[cell] = (uint8_t)terrain_look_closely(trail->terrain, cell);
    for (int face = 0; face < domain->faces; face++)
      if (trail->closed[cell] >> face & 1)
        enqueue(trail, domain->neighbour[(size_t)cell * domain->faces + face]);
  }
}

static Status cross_ranks(Trail *trail, Halo *halo) {
  const Domain *domain = trail->terrain->grid->domain;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    halo->outgoing[i] = trail->closed[halo->shared[i]];
  TRY(halo_begin(halo));
  TRY(halo_end(halo));
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    for (int face = 0; face < domain->faces; face++) {
      const size_t slot = (size_t)halo->shared[i] * domain->faces + face;
      const LocalIndex ghost = domain->neighbour[slot] - domain->owned;
      if (ghost >= 0 && (unsigned)halo->ghost[ghost] >> domain->neighbour_face[slot] & 1)
        enqueue(trail, halo->shared[i]);
    }
  return STATUS_OK;
}

Status follow_thin_barriers(const Terrain *terrain) {
  SCRATCH(scratch);
  const Domain *domain = terrain->grid->domain;
  if (domain->shape == SHAPE_SEGMENT) return STATUS_OK;
  Trail trail = {.terrain = terrain};
  Halo halo;
  const Status begun = begin_trail(&scratch, &trail);
  TRY_ALL(domain->comm, begun);
  TRY(begun);
  TRY(halo_create(&scratch, domain, 1, &halo));
  while (comm_any(domain->comm, trail.taken < trail.queued)) {
    follow_here(&trail);
    TRY(cross_ranks(&trail, &halo));
  }
  return STATUS_OK;
}

static void sample_slowness(const void *context, LocalIndex cell, int count, const Point *reference,
                            double *values) {
  const Terrain *terrain = context;
  const Domain *domain = terrain->grid->domain;
  const CellMap map = cell_map(domain, cell);
  Point points[MOST_BARRIER_POINTS];
  Label regions[MOST_BARRIER_POINTS];
  Passage passages[MOST_BARRIER_POINTS];
  for (int i = 0; i < count; i++) {
    points[i] = cell_map_point(&map, reference[i]);
    regions[i] = domain->region[cell];
  }
  medium_probe(terrain->medium, (Places){count, points, regions}, passages);
  for (int i = 0; i < count; i++)
    values[i] = passages[i].speed > 0 ? 1 / passages[i].speed : INFINITY;
}

static double slowness_of_edge(const void *context, LocalIndex cell, int subcell, int edge) {
  const Terrain *terrain = context;
  const LatticeTables *tables = &terrain->grid->tables;
  const double weight = terrain_weights(terrain, cell, subcell)[edge];
  double at_centre;
  sample_slowness(terrain, cell, 1, tables->point + tables->nodes + subcell, &at_centre);
  return weight * at_centre;
}

void warn_of_missed_barriers(const Terrain *terrain) {
  const char *name = terrain->medium->settings.obstacle == EXPR_NONE
                         ? "a strip of low speed"
                         : "the obstacle or a strip of low speed";
  warn_of_thin_barriers(terrain->grid->domain, &terrain->grid->tables,
                        (Resistance){name, terrain, sample_slowness, slowness_of_edge});
}
