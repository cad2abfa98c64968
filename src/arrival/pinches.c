/* Each barred subcell at a node flips one bit for the direction of each of its edges there. Between
 * two such subcells the flips cancel, so two bits are left for each separate sector. */
#include "arrival/pinches.h"

#include "parallel/agree.h"

enum { DIRECTIONS = 52 }; /* bits that a double can carry */

/* No usual mesh has an edge at the border between two of these ranges. */
static uint64_t direction_bit(Point step) {
  return UINT64_C(1) << (int)(DIRECTIONS * (1 + atan2(step.y, step.x) / (2 * M_PI)) + 0.37) %
                            DIRECTIONS;
}

static void mark_cell(const Terrain *terrain, LocalIndex cell, uint64_t *marks) {
  const Grid *grid = terrain->grid;
  const Axes axes = grid_axes(grid, cell);
  for (int node = 0; node < grid->tables.nodes; node++) {
    const Fan *fan = grid->fans + node;
    for (const Wedge *wedge = fan->wedges; wedge < fan->wedges + fan->count; wedge++)
      if (!metric_is_open(terrain_metric(terrain, cell, wedge->subcell)))
        marks[grid->nodes[(size_t)cell * grid->tables.nodes + node]] ^=
            direction_bit(combine(axes.along, wedge->step[0])) ^
            direction_bit(combine(axes.along, wedge->step[1]));
  }
}

static void flip(void *marks, LocalIndex node, const double *record) {
  ((uint64_t *)marks)[node] ^= (uint64_t)record[0];
}

static void close_node(Terrain *terrain, LocalIndex cell, int node) {
  const Fan *fan = terrain->grid->fans + node;
  Weights *weights = terrain->weights + (size_t)cell * terrain->grid->tables.subcells;
  for (const Wedge *wedge = fan->wedges; wedge < fan->wedges + fan->count; wedge++)
    for (int i = 0; i < 2; i++) weights[wedge->subcell].edge[wedge->edge[i]] = INFINITY;
  terrain->grounds[cell] = GROUND_BARRED;
}

static Status mark_nodes(Pool *pool, const Terrain *terrain, uint64_t **marks) {
  ALLOCATE(pool, *marks, terrain->grid->node_count);
  for (LocalIndex cell = 0; cell < terrain->grid->domain->owned; cell++)
    if (!terrain_is_clear(terrain, cell)) mark_cell(terrain, cell, *marks);
  return STATUS_OK;
}

Status pinches_close(Terrain *terrain) {
  SCRATCH(scratch);
  Grid *grid = terrain->grid;
  const Domain *domain = grid->domain;
  bool barred = false;
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    barred |= !terrain_is_clear(terrain, cell);
  if (!comm_any(domain->comm, barred && grid->corners == 3)) return STATUS_OK;
  uint64_t *marks = NULL;
  const Status marked = mark_nodes(&scratch, terrain, &marks);
  TRY_ALL(domain->comm, marked);
  TRY(marked);
  for (LocalIndex node = 0; node < grid->node_count; node++)
    if (grid->shared[node] && marks[node])
      post_send(&grid->post, node, (double[NODE_RECORD]){(double)marks[node]});
  post_deliver(&grid->post, flip, marks);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    for (int node = 0; node < grid->tables.nodes; node++) {
      const uint64_t mark = marks[grid->nodes[(size_t)cell * grid->tables.nodes + node]];
      if (mark && __builtin_popcountll(mark) > 2) close_node(terrain, cell, node);
    }
  return STATUS_OK;
}
