#include "arrival/grid.h"

#include "element/element.h"
#include "lattice/patch.h"
#include "parallel/agree.h"

#include <math.h>

static Status number_nodes(Pool *pool, const Stars *stars, Grid *grid, Patch *patch) {
  SCRATCH(scratch);
  const LocalIndex owned = grid->domain->owned;
  if ((double)(owned + stars->ghosts) * grid->tables.nodes > INT32_MAX)
    FAIL(STATUS_INPUT, "%d cells on one rank have too many nodes to index; use more ranks", owned);
  LocalIndex *core;
  ALLOCATE(&scratch, core, owned);
  for (LocalIndex cell = 0; cell < owned; cell++) core[cell] = cell;
  TRY(patch_create(pool, &grid->tables, stars, 1, owned, patch));
  patch_select(patch, core, owned, NULL);
  grid->node_count = patch->node_count;
  grid->nodes = patch->nodes;
  return STATUS_OK;
}

/* A ghost has told its rank, and then its owner's numbers for its nodes. */
static Status link_twins(Pool *pool, const Patch *patch, const Halo *halo, Grid *grid) {
  SCRATCH(scratch);
  const LocalIndex owned = grid->domain->owned;
  const int nodes = grid->tables.nodes;
  bool *used;
  Link *links;
  size_t count = 0;
  ALLOCATE(&scratch, used, grid->node_count);
  ALLOCATE(pool, grid->shared, grid->node_count);
  ALLOCATE(pool, links, (size_t)(patch->core_and_ring - owned) * nodes);
  for (size_t i = 0; patch->core_and_ring > owned && i < (size_t)owned * nodes; i++)
    used[grid->nodes[i]] = true;
  for (LocalIndex place = owned; place < patch->core_and_ring; place++) {
    const double *told = halo->ghost + (size_t)(patch->cells[place] - owned) * halo->width;
    for (int i = 0; i < nodes; i++) {
      const LocalIndex node = grid->nodes[(size_t)place * nodes + i];
      if (!used[node]) continue;
      links[count++] = (Link){node, (LocalIndex)told[1 + i], (int)told[0]};
      grid->shared[node] = true;
    }
  }
  return post_create(pool, grid->domain->comm, NODE_RECORD, count, links, &grid->post);
}

static void list_wedges(Grid *grid) {
  const LatticeTables *tables = &grid->tables;
  const bool plane = grid->corners == 3;
  for (uint8_t subcell = 0; subcell < tables->subcells; subcell++)
    for (int corner = 0; corner < grid->corners; corner++) {
      const uint8_t *node = tables->subcell[subcell].node, own = node[corner];
      const uint8_t next = (uint8_t)((corner + 1) % grid->corners),
                    last = (uint8_t)(plane ? (corner + 2) % 3 : next);
      Wedge *wedge = grid->fans[own].wedges + grid->fans[own].count++;
      *wedge = (Wedge){subcell,
                       {node[next], node[last]},
                       {plane ? (uint8_t)corner : 0, plane ? last : 0},
                       .opposite = plane ? next : 1};
      for (int i = 0; i < 2; i++)
        wedge->step[i] = point_difference(tables->point[wedge->other[i]], tables->point[own]);
    }
}

static Status describe_cell(Pool *pool, Grid *grid) {
  SCRATCH(scratch);
  Element element;
  TRY(element_create(&scratch, grid->basis, &element));
  for (int face = 0; face < element.tables.faces; face++)
    grid->normals[face] = element.tables.normal[face];
  TRY(lattice_tables_create(pool, &grid->basis, &grid->tables));
  list_wedges(grid);
  return STATUS_OK;
}

Status grid_create(Pool *pool, const Domain *domain, int degree, Grid *grid) {
  SCRATCH(scratch);
  *grid = (Grid){.domain = domain,
                 .basis = grid_basis(domain->shape, degree),
                 .corners = shape_dimension(domain->shape) + 1};
  Stars stars;
  Patch patch = {0};
  Halo halo;
  TRY_ALL(domain->comm, describe_cell(pool, grid));
  TRY(stars_create(&scratch, domain, patch_rings(&grid->tables), &stars));
  TRY_ALL(domain->comm, number_nodes(pool, &stars, grid, &patch));
  const int nodes = grid->tables.nodes, rank = comm_rank(domain->comm);
  TRY(stars_halo_create(&scratch, &stars, 1 + nodes, &halo));
  for (LocalIndex i = 0; i < halo.shared_count; i++) {
    double *told = halo.outgoing + (size_t)i * halo.width;
    told[0] = rank;
    for (int j = 0; j < nodes; j++) told[1 + j] = grid->nodes[(size_t)halo.shared[i] * nodes + j];
  }
  TRY(halo_begin(&halo));
  TRY(halo_end(&halo));
  return comm_agree(domain->comm, link_twins(pool, &patch, &halo, grid));
}

static void lower(void *least, LocalIndex node, const double *record) {
  if (record[0] < ((double *)least)[node]) ((double *)least)[node] = record[0];
}

static Status gather_least(Pool *pool, const Grid *grid, const double *values, double **least) {
  ALLOCATE(pool, *least, grid->node_count);
  for (LocalIndex node = 0; node < grid->node_count; node++) (*least)[node] = INFINITY;
  for (size_t i = 0; i < (size_t)grid->domain->owned * grid->tables.nodes; i++)
    lower(*least, grid->nodes[i], values + i);
  return STATUS_OK;
}

Status grid_take_least(Grid *grid, double *values) {
  SCRATCH(scratch);
  double *least = NULL;
  const Status gathered = gather_least(&scratch, grid, values, &least);
  TRY_ALL(grid->domain->comm, gathered);
  TRY(gathered);
  for (LocalIndex node = 0; node < grid->node_count; node++)
    if (grid->shared[node]) post_send(&grid->post, node, (double[NODE_RECORD]){least[node]});
  post_deliver(&grid->post, lower, least);
  for (size_t i = 0; i < (size_t)grid->domain->owned * grid->tables.nodes; i++)
    values[i] = least[grid->nodes[i]];
  return STATUS_OK;
}
