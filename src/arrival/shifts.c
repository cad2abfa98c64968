#include "arrival/shifts.h"

Range finite_range(int count, const double *values) {
  Range range = {INFINITY, -INFINITY};
  for (int i = 0; i < count; i++) {
    if (values[i] < range.least) range.least = values[i];
    if (values[i] < INFINITY && values[i] > range.greatest) range.greatest = values[i];
  }
  return range.least < INFINITY ? range : (Range){0, 0};
}

/* The earliest time at a node, from those at the others of its cell. */
static double update(const Terrain *terrain, LocalIndex cell, int node, const double *times) {
  const Fan *fan = terrain->grid->fans + node;
  const Axes axes = grid_axes(terrain->grid, cell);
  double best = INFINITY;
  for (const Wedge *wedge = fan->wedges; wedge < fan->wedges + fan->count; wedge++) {
    const Metric metric = terrain_metric(terrain, cell, wedge->subcell);
    const float *weights = terrain_weights(terrain, cell, wedge->subcell);
    Edge edge;
    for (int i = 0; i < 2; i++) {
      edge.end[i] = combine(axes.along, wedge->step[i]);
      edge.time[i] = times[wedge->other[i]];
      edge.weight[i] = weights[wedge->edge[i]];
    }
    const double time = metric_time_from_edge(metric, edge, weights[wedge->opposite] < INFINITY);
    if (time < best) best = time;
  }
  return best;
}

void shifts_carry(const Terrain *terrain, LocalIndex cell, const double *shifts, double *times) {
  const int nodes = terrain->grid->tables.nodes;
  const Range range = finite_range(nodes, shifts);
  double before[MAX_LATTICE_NODES], after[MAX_LATTICE_NODES];
  int order[MAX_LATTICE_NODES], count = 0;
  for (int node = 0; node < nodes; node++) {
    const bool known = shifts[node] < INFINITY;
    before[node] = known ? times[node] : INFINITY;
    after[node] = times[node] + shifts[node];
    if (known || times[node] == INFINITY) continue;
    int place = count++;
    for (; place > 0 && times[order[place - 1]] > times[node]; place--)
      order[place] = order[place - 1];
    order[place] = node;
  }
  for (int i = 0; i < count; i++) {
    const int node = order[i];
    const double old =
        range.least < range.greatest ? update(terrain, cell, node, before) : INFINITY;
    const double gain = old < INFINITY ? update(terrain, cell, node, after) - old
                                       : (range.least + range.greatest) / 2;
    before[node] = times[node];
    after[node] = times[node] + gain;
  }
  for (int node = 0; node < nodes; node++) times[node] = after[node];
}
