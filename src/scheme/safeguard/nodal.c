#include "scheme/safeguard/nodal.h"

#include "element/element.h"
#include "lattice/reference.h"
#include "scheme/safeguard/node_table.h"
#include "scheme/safeguard/safeguard.h"

#include <math.h>
#include <string.h>

Status nodal_create(Pool *pool, const Space *space, Safeguard *safeguard, Sampler *obstacle,
                    Nodal *nodal) {
  *nodal = (Nodal){.space = space,
                   .safeguard = safeguard,
                   .troubled = safeguard_troubled_cells(safeguard),
                   .obstacle = obstacle};
  return lattice_tables_create(pool, &space->basis, &nodal->lattice);
}

void nodal_points(const Nodal *nodal, LocalIndex cell, Point *points) {
  const CellMap map = cell_map(nodal->space->domain, cell);
  for (int node = 0; node < nodal->lattice.nodes; node++)
    points[node] = cell_map_point(&map, nodal->lattice.point[node]);
}

void nodal_sample(const Nodal *nodal, Sampler *sampler, double time, LocalIndex cell,
                  double *values) {
  const int nodes = nodal->lattice.nodes;
  Point points[MAX_LATTICE_NODES];
  Label regions[MAX_LATTICE_NODES];
  nodes_inside_cell(nodal->space->domain, &nodal->lattice, cell, nodes, points, regions);
  sampler_run(sampler, time, nodes, points, regions, values);
}

/* Whether the cell has values at the nodes that its modes cannot hold. */
static bool keeps_nodes(const Nodal *nodal, LocalIndex cell) {
  return is_troubled_cell(nodal->troubled, cell) && nodal->troubled->width > 1;
}

void nodal_read(const Nodal *nodal, const double *state, LocalIndex cell, double *values) {
  if (keeps_nodes(nodal, cell)) {
    memcpy(values, nodal->troubled->rows + (size_t)cell * nodal->troubled->width + 1,
           nodal->lattice.nodes * sizeof *values);
    return;
  }
  double modes[MAX_MODES];
  space_read(nodal->space, state, cell, modes);
  matrix_apply(&nodal->lattice.to_nodes, modes, values);
}

static void fit_modes(const Nodal *nodal, double *state, LocalIndex cell, const double *values) {
  double modes[MAX_MODES];
  lattice_fit(&nodal->lattice, values, modes);
  space_write(nodal->space, state, cell, modes);
}

void nodal_write(const Nodal *nodal, double *state, LocalIndex cell, const double *values) {
  fit_modes(nodal, state, cell, values);
  if (is_troubled_cell(nodal->troubled, cell)) safeguard_forget(nodal->safeguard, cell);
}

void nodal_clear_obstacle(const Nodal *nodal, double time, LocalIndex cell, double *values) {
  if (!nodal->obstacle) return;
  double height[MAX_LATTICE_NODES];
  nodal_sample(nodal, nodal->obstacle, time, cell, height);
  for (int node = 0; node < nodal->lattice.nodes; node++)
    values[node] = fmax(values[node], height[node]);
}

void nodal_lower(const Nodal *nodal, double *state, LocalIndex cell, const double *cap) {
  double values[MAX_LATTICE_NODES];
  nodal_read(nodal, state, cell, values);
  int lowered = 0;
  for (int node = 0; node < nodal->lattice.nodes; node++) {
    if (!(cap[node] < values[node])) continue;
    values[node] = cap[node];
    lowered++;
  }
  if (lowered == nodal->lattice.nodes || (lowered && keeps_nodes(nodal, cell)))
    nodal_write(nodal, state, cell, values);
  else if (lowered) /* a troubled cell stays so */
    fit_modes(nodal, state, cell, values);
}
