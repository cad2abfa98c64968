#include "front/presence.h"

#include <math.h>

/* Of the node of a cell that lies furthest on each side: -phi inside, phi outside. */
static void measure_depths(const Presence *presence, const CellArray *phi, LocalIndex cell,
                           double depth[SIDES]) {
  double values[MAX_NODES];
  lagrange_sample(presence->lagrange, phi, cell, values);
  depth[INSIDE] = depth[OUTSIDE] = -INFINITY;
  for (int node = 0; node < presence->lagrange->nodes.count; node++) {
    if (-values[node] > depth[INSIDE]) depth[INSIDE] = -values[node];
    if (values[node] > depth[OUTSIDE]) depth[OUTSIDE] = values[node];
  }
}

static void settle(Presence *presence, const Domain *domain, double deepest[SIDES]) {
  MPI_Allreduce(MPI_IN_PLACE, deepest, SIDES, MPI_DOUBLE, MPI_MAX, domain->comm);
  for (int side = 0; side < SIDES; side++) presence->found[side] = deepest[side] > 0;
}

static bool has_front(const Presence *presence) {
  return presence->found[INSIDE] && presence->found[OUTSIDE];
}

static void search(Presence *presence, const CellArray *phi) {
  const Domain *domain = phi->space->domain;
  double deepest[SIDES] = {-INFINITY, -INFINITY}, depth[SIDES];
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    measure_depths(presence, phi, cell, depth);
    for (int side = 0; side < SIDES; side++)
      if (depth[side] > deepest[side]) {
        deepest[side] = depth[side];
        presence->witness[side] = cell;
      }
  }
  settle(presence, domain, deepest);
}

static void ask_witnesses(Presence *presence, const CellArray *phi) {
  const Domain *domain = phi->space->domain;
  double deepest[SIDES] = {0}, depth[SIDES];
  for (int side = 0; side < SIDES && domain->owned > 0; side++) {
    measure_depths(presence, phi, presence->witness[side], depth);
    deepest[side] = depth[side];
  }
  settle(presence, domain, deepest);
}

Presence presence_create(const Lagrange *lagrange, const CellArray *phi) {
  Presence presence = {.lagrange = lagrange};
  search(&presence, phi);
  return presence;
}

/* When the last cell left a side, by linear interpolation. */
static double time_of_leaving(const Presence *presence, const Step *step, int side) {
  const Space *space = step->after.space;
  double latest = 0, before[SIDES], after[SIDES];
  for (LocalIndex i = 0; i < step->changed.count; i++)
    for (int lane = 0; lane < space->lanes; lane++) {
      const LocalIndex block = step->changed.items[i], cell = block * space->lanes + lane;
      if (cell >= space->domain->owned || !(step->changed.live[block] >> lane & 1)) continue;
      measure_depths(presence, &step->before, cell, before);
      measure_depths(presence, &step->after, cell, after);
      if (before[side] > 0) latest = fmax(latest, before[side] / (before[side] - after[side]));
    }
  MPI_Allreduce(MPI_IN_PLACE, &latest, 1, MPI_DOUBLE, MPI_MAX, space->domain->comm);
  return step->start + latest * (step->end - step->start);
}

double presence_observe(Presence *presence, const Step *step) {
  const bool had_front = has_front(presence);
  ask_witnesses(presence, &step->after);
  if (!has_front(presence)) search(presence, &step->after);
  if (!had_front || has_front(presence)) return NAN;
  return time_of_leaving(presence, step, presence->found[INSIDE] ? OUTSIDE : INSIDE);
}

static bool has_cell_inside(const CellArray *phi) {
  const Space *space = phi->space;
  int found = false;
  for (LocalIndex cell = 0; cell < space->domain->owned && !found; cell++)
    found = phi->values[space_index(space, cell, 0)] < 0;
  MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, space->domain->comm);
  return found;
}

void presence_warn(const Presence *presence, const CellArray *phi) {
  if (!has_front(presence))
    notice("warning: there is no front at the start, since phi is nowhere %s; unless one is to "
           "appear later, let `initial` be negative inside it and positive outside",
           presence->found[INSIDE] ? "positive" : "negative");
  else if (!has_cell_inside(phi))
    notice("warning: phi barely dips below 0 at the start, so the front and the arrival times may "
           "follow noise; let `initial` be negative over a region a few cells wide");
}
