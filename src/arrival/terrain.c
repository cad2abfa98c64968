#include "arrival/terrain.h"

#include "space/cell_map.h"

/* Cells are sampled together, up to so many points. */
enum { BATCH = 2 * MAX_SUBCELLS };

Places places_in_cell(const Domain *domain, LocalIndex cell, int count, const Point *reference,
                      Point *points, Label *regions) {
  const CellMap map = cell_map(domain, cell);
  for (int i = 0; i < count; i++) {
    points[i] = cell_map_point(&map, reference[i]);
    regions[i] = domain->region[cell];
  }
  return (Places){count, points, regions};
}

static Status sample_cells(Terrain *terrain, LocalIndex first, int count) {
  const Grid *grid = terrain->grid;
  const int nodes = grid->tables.nodes, subcells = grid->tables.subcells;
  const int width = terrain->medium->width;
  Point points[BATCH];
  Label regions[BATCH];
  double at_nodes[BATCH * MAX_COEFFICIENTS];
  for (int i = 0; i < count; i++)
    places_in_cell(grid->domain, first + i, nodes, grid->tables.point, points + i * nodes,
                   regions + i * nodes);
  medium_sample_leniently(terrain->medium, (Places){count * nodes, points, regions}, at_nodes);
  for (int i = 0; i < count; i++) {
    for (int node = 0; node < nodes; node++)
      terrain->barred[first + i] |= (NodeSet)(at_nodes[(i * nodes + node) * width] == 0) << node;
    places_in_cell(grid->domain, first + i, subcells, grid->tables.point + nodes,
                   points + i * subcells, regions + i * subcells);
  }
  return medium_sample(terrain->medium, (Places){count * subcells, points, regions},
                       terrain->coefficients + (size_t)first * subcells * width);
}

Status terrain_create(Pool *pool, Grid *grid, const Medium *medium, Terrain *terrain) {
  const LatticeTables *tables = &grid->tables;
  const LocalIndex owned = grid->domain->owned;
  *terrain = (Terrain){.grid = grid, .medium = medium};
  ALLOCATE(pool, terrain->coefficients, (size_t)owned * tables->subcells * medium->width);
  ALLOCATE(pool, terrain->barred, owned);
  const int together =
      BATCH / (tables->nodes > tables->subcells ? tables->nodes : tables->subcells);
  for (LocalIndex first = 0; first < owned; first += together)
    TRY(sample_cells(terrain, first, owned - first < together ? owned - first : together));
  return STATUS_OK;
}

bool terrain_is_clear(const Terrain *terrain, LocalIndex cell) {
  for (int subcell = 0; subcell < terrain->grid->tables.subcells; subcell++)
    if (!metric_is_open(terrain_metric(terrain, cell, subcell))) return false;
  return terrain->barred[cell] == 0;
}
