#include "scheme/safeguard/node_table.h"

#include "mesh/geometry.h"

#include <float.h>
#include <math.h>

static const double INSET = 1e-7; /* of the way to the centre, unless round-off asks for more */

void nodes_inside_cell(const Domain *domain, const LatticeTables *lattice, LocalIndex cell,
                       int count, Point *points, Label *regions) {
  const CellMap map = cell_map(domain, cell);
  const Point centre = point_mean(domain->corner + (size_t)cell * domain->faces, domain->faces);
  const double size = fabs(map.along[0].x) + fabs(map.along[0].y);
  const double inset = fmax(INSET, 64 * DBL_EPSILON * (fabs(centre.x) + fabs(centre.y)) / size);
  for (int node = 0; node < count; node++) {
    points[node] = point_between(cell_map_point(&map, lattice->point[node]), centre, inset);
    regions[node] = domain->region[cell];
  }
}

void node_table_refill(const NodeTable *table, double time, LocalIndex cell) {
  Point points[MAX_LATTICE_POINTS];
  Label regions[MAX_LATTICE_POINTS];
  nodes_inside_cell(table->domain, table->lattice, cell, table->points, points, regions);
  sampler_run(table->sampler, time, table->points, points, regions,
              table->values + (size_t)cell * table->width);
}

Status node_table_create(Pool *pool, Discretisation on, const LatticeTables *lattice, int points,
                         ExprList formulas, NodeTable *table) {
  *table = (NodeTable){.domain = on.space->domain,
                       .lattice = lattice,
                       .formulas = formulas.count,
                       .points = points,
                       .width = formulas.count * points};
  ALLOCATE(pool, table->values, (size_t)on.space->domain->owned * table->width);
  if (formulas.count == 0) return STATUS_OK;
  TRY(sampler_create(pool, on.fields, formulas, &table->sampler));
  for (LocalIndex cell = 0; cell < on.space->domain->owned; cell++)
    node_table_refill(table, 0, cell);
  return STATUS_OK;
}
