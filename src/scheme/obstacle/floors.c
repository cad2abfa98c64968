#include "scheme/obstacle/floors.h"

#include "parallel/agree.h"
#include "scheme/boundary.h"
#include "scheme/obstacle/obstacle.h"
#include "scheme/scheme.h"
#include "scheme/space/outline.h"

#include <math.h>
#include <string.h>

/* In any direction, some neighbour's centre lies 2/3 of MEASURE_ADVECTION's width upstream. */
static const double WIDTHS_PER_LAYER = 0.6;
enum { MOST_LAYERS = 8 }; /* more than any stable step crosses */

struct Floors {
  const Operator *op;
  double *floor, *next; /* by owned cell */
  const double *sills;
  Halo halo;
  Outline outline;
};

static Status create_locally(Pool *pool, Operator *op, Floors **created) {
  const Domain *domain = op->spec.domain;
  Floors *floors;
  ALLOCATE(pool, floors, 1);
  *created = floors;
  *floors = (Floors){.op = op,
                     .sills = relief_sills(obstacle_relief(op->obstacle)),
                     .outline = outline_create(&op->space)};
  TRY(operator_keep(pool, op, "floors", &floors->floor));
  ALLOCATE(pool, floors->next, op->kept.space.size);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) floors_forget(floors, cell);
  return STATUS_OK;
}

Status floors_create(Pool *pool, Operator *op, Floors **created) {
  *created = NULL;
  if (!op->obstacle || op->convexity <= 0) return STATUS_OK;
  TRY_ALL(op->spec.domain->comm, create_locally(pool, op, created));
  return halo_create(pool, op->spec.domain, 1, &(*created)->halo);
}

void floors_forget(Floors *floors, LocalIndex cell) { floors->floor[cell] = -INFINITY; }

/* Wall data and the edge of a narrow band may bring in any level. */
static double level_across(const Floors *floors, Side side, bool cut) {
  const Operator *op = floors->op;
  const Domain *domain = op->spec.domain;
  const LocalIndex other = domain->neighbour[(size_t)side.cell * domain->faces + side.face];
  if (other == NO_NEIGHBOUR) return boundary_has_data(op->boundary, side) ? -INFINITY : INFINITY;
  if (cut) return -INFINITY;
  return other < domain->owned ? floors->floor[other] : floors->halo.ghost[other - domain->owned];
}

/* The lowest level that is in the cell, or can reach it over a sill. */
static double reachable_level(const Floors *floors, LocalIndex cell, const CellBlock *block,
                              int lane) {
  const int faces = floors->op->spec.domain->faces;
  double level = floors->floor[cell];
  for (int face = 0; face < faces; face++) {
    const double across = level_across(floors, (Side){cell, face}, block->cut[face] >> lane & 1);
    const double sill = floors->sills[(size_t)cell * faces + face];
    const double entering = across > sill ? across : sill;
    level = entering < level ? entering : level;
  }
  return level;
}

/* Collective. Spreads the floors by this part of a layer of cells. */
static Status spread_levels(Floors *floors, double part) {
  Halo *halo = &floors->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++)
    halo->outgoing[i] = floors->floor[halo->shared[i]];
  TRY(halo_begin(halo));
  TRY(halo_end(halo));
  const BlockList active = operator_active_blocks(floors->op);
  const int lanes = floors->op->space.lanes;
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    for (int lane = 0; lane < lanes; lane++) {
      const CellBlock *cells = &floors->op->plan->cell_blocks[*block];
      const LocalIndex cell = *block * lanes + lane;
      const double own = floors->floor[cell];
      floors->next[cell] =
          cells->live >> lane & 1
              ? (1 - part) * own + part * reachable_level(floors, cell, cells, lane)
              : own;
    }
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    memcpy(floors->floor + *block * lanes, floors->next + *block * lanes, lanes * sizeof(double));
  return STATUS_OK;
}

/* A floor also rises to the least that its cell can hold, or it would run ahead of the front. */
static void hold_block(Floors *floors, LocalIndex block, LaneSet live, double drop, double *state) {
  const Space *space = &floors->op->space;
  const int lanes = space->lanes;
  double *modes = state + space_index(space, block * lanes, 0), spread[MOST_LANES];
  outline_spreads(&floors->outline, modes, spread);
  for (int lane = 0; lane < lanes; lane++) {
    if (!(live >> lane & 1)) continue;
    double *floor = &floors->floor[block * lanes + lane];
    *floor -= drop;
    if (modes[lane] < *floor)
      space_write(space, state, block * lanes + lane, (double[MAX_MODES]){*floor});
    else if (modes[lane] - spread[lane] > *floor)
      *floor = modes[lane] - spread[lane];
  }
}

Status floors_keep(Floors *floors, const double largest[MEASURES], double step, double *state) {
  const double depth = fmin(step * largest[MEASURE_ADVECTION] / WIDTHS_PER_LAYER, MOST_LAYERS);
  const int layers = 1 + (int)depth;
  for (int layer = 0; layer < layers && depth > 0; layer++)
    TRY(spread_levels(floors, depth / layers));
  const BlockList active = operator_active_blocks(floors->op);
  for (const LocalIndex *block = active.items; block < active.items + active.count; block++)
    hold_block(floors, *block, active.live[*block], step * largest[MEASURE_SOURCE], state);
  return STATUS_OK;
}
