#include "front/stray_fronts.h"

#include "parallel/agree.h"
#include "parallel/first_cell.h"
#include "space/mode_bounds.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* A front moves less than a cell in a step. So many faces lead round a corner, and one further. */
enum { CAUSE_DISTANCE = 6 };

struct StrayFronts {
  const Lagrange *lagrange;
  const Domain *domain;
  int lanes;
  ModeBounds bounds;
  Halo halo;
  double *touched;            /* [cell]: when; -infinity at the start, and infinity if not yet */
  double *earliest, *further; /* [cell]: work */
  LaneSet *waiting, *inside;  /* [block]: not touched yet, and negative at the start */
};

static bool has_node_of_other_sign(const StrayFronts *strays, const CellArray *phi, LocalIndex cell,
                                   bool inside) {
  double values[MAX_NODES];
  lagrange_sample(strays->lagrange, phi, cell, values);
  for (int node = 0; node < strays->lagrange->nodes.count; node++)
    if (inside ? values[node] >= 0 : values[node] <= 0) return true;
  return false;
}

static void observe_block(StrayFronts *strays, const CellArray *phi, LocalIndex block, LaneSet live,
                          double time) {
  const int lanes = phi->space->lanes;
  const double *means = phi->values + space_index(phi->space, block * lanes, 0);
  double spreads[CHAR_BIT * sizeof(LaneSet)];
  mode_bounds_spreads(&strays->bounds, means, spreads);
  for (LaneSet left = strays->waiting[block] & live; left; left &= left - 1) {
    const int lane = __builtin_ctz(left);
    const bool inside = strays->inside[block] >> lane & 1;
    if ((inside ? -means[lane] : means[lane]) > spreads[lane] ||
        !has_node_of_other_sign(strays, phi, block * lanes + lane, inside))
      continue;
    strays->touched[block * lanes + lane] = time;
    strays->waiting[block] &= (LaneSet) ~(1U << lane);
  }
}

static Status create_here(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                          StrayFronts **created) {
  const Space *space = phi->space;
  const LocalIndex cells = space->domain->owned;
  StrayFronts *strays;
  ALLOCATE(pool, strays, 1);
  *created = strays;
  *strays = (StrayFronts){.lagrange = lagrange,
                          .domain = space->domain,
                          .lanes = space->lanes,
                          .bounds = mode_bounds_create(space)};
  ALLOCATE(pool, strays->touched, cells);
  ALLOCATE(pool, strays->earliest, cells);
  ALLOCATE(pool, strays->further, cells);
  ALLOCATE(pool, strays->waiting, space->blocks);
  ALLOCATE(pool, strays->inside, space->blocks);
  for (LocalIndex cell = 0; cell < cells; cell++) {
    const LaneSet bit = (LaneSet)(1U << cell % space->lanes);
    strays->touched[cell] = INFINITY;
    strays->waiting[cell / space->lanes] |= bit;
    if (phi->values[space_index(space, cell, 0)] < 0) strays->inside[cell / space->lanes] |= bit;
  }
  for (LocalIndex block = 0; block < space->blocks; block++)
    observe_block(strays, phi, block, strays->waiting[block], -INFINITY);
  return STATUS_OK;
}

static Status share(StrayFronts *strays, const double *values) {
  Halo *halo = &strays->halo;
  for (LocalIndex i = 0; i < halo->shared_count; i++) halo->outgoing[i] = values[halo->shared[i]];
  TRY(halo_begin(halo));
  return halo_end(halo);
}

/* Of values that have been shared; NaN at a wall. */
static double value_across(const StrayFronts *strays, const double *values, LocalIndex slot) {
  const LocalIndex other = strays->domain->neighbour[slot], owned = strays->domain->owned;
  return other == NO_NEIGHBOUR ? NAN
         : other < owned       ? values[other]
                               : strays->halo.ghost[other - owned];
}

/* A front may also lie along a face, as that of a mask does. */
static Status touch_at_jumps(StrayFronts *strays, const CellArray *phi) {
  const Domain *domain = strays->domain;
  double *means = strays->earliest;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    means[cell] = phi->values[space_index(phi->space, cell, 0)];
  TRY(share(strays, means));
  for (LocalIndex slot = 0; slot < domain->owned * domain->faces; slot++) {
    const LocalIndex cell = slot / domain->faces;
    if (!(means[cell] * value_across(strays, means, slot) < 0)) continue;
    strays->touched[cell] = -INFINITY;
    strays->waiting[cell / phi->space->lanes] &= (LaneSet) ~(1U << cell % phi->space->lanes);
  }
  return STATUS_OK;
}

Status stray_fronts_create(Pool *pool, const Lagrange *lagrange, const CellArray *phi,
                           StrayFronts **created) {
  const Domain *domain = phi->space->domain;
  TRY_ALL(domain->comm, create_here(pool, lagrange, phi, created));
  TRY(halo_create(pool, domain, 1, &(*created)->halo));
  return touch_at_jumps(*created, phi);
}

void stray_fronts_observe(StrayFronts *strays, const Step *step) {
  const BlockList changed = step->changed;
  for (const LocalIndex *block = changed.items; block < changed.items + changed.count; block++)
    if (strays->waiting[*block])
      observe_block(strays, &step->after, *block, changed.live[*block], step->end);
}

void stray_fronts_forget_after(StrayFronts *strays, double time) {
  const int lanes = strays->lanes;
  for (LocalIndex cell = 0; cell < strays->domain->owned; cell++) {
    if (strays->touched[cell] <= time) continue;
    strays->touched[cell] = INFINITY;
    strays->waiting[cell / lanes] |= (LaneSet)(1U << cell % lanes);
  }
}

static Status spread_earliest(StrayFronts *strays) {
  const Domain *domain = strays->domain;
  TRY(share(strays, strays->earliest));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    double earliest = strays->earliest[cell];
    for (int face = 0; face < domain->faces; face++) {
      const double across = value_across(strays, strays->earliest, cell * domain->faces + face);
      if (across < earliest) earliest = across;
    }
    strays->further[cell] = earliest;
  }
  memcpy(strays->earliest, strays->further, domain->owned * sizeof(double));
  return STATUS_OK;
}

Status stray_fronts_warn(StrayFronts *strays, bool *found) {
  const Domain *domain = strays->domain;
  const double *touched = strays->touched;
  memcpy(strays->earliest, touched, domain->owned * sizeof(double));
  for (int round = 0; round < CAUSE_DISTANCE; round++) TRY(spread_earliest(strays));
  double time = INFINITY;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (isfinite(touched[cell]) && touched[cell] == strays->earliest[cell])
      time = fmin(time, touched[cell]);
  MPI_Allreduce(MPI_IN_PLACE, &time, 1, MPI_DOUBLE, MPI_MIN, domain->comm);
  *found = isfinite(time);
  if (!*found) return STATUS_OK;
  LocalIndex first = NO_CELL;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (touched[cell] == time && strays->earliest[cell] == time && comes_first(domain, cell, first))
      first = cell;
  CellPlace place;
  first_cell_place(domain, first, &place);
  notice("warning: at t = %.6g a front appeared near (x, y) = (%.6g, %.6g) with no cause, far from "
         "any other, so the result is wrong around it; keep stabiliser: auto, refine the mesh "
         "there, and let `initial` stay well clear of 0 away from its front",
         time, place.centre.x, place.centre.y);
  return STATUS_OK;
}
