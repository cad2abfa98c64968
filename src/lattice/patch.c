#include "lattice/patch.h"

#include <math.h>

enum { UNNUMBERED = -1 };

/* The most cells that share a corner with one cell, itself included. A star is walked only from
 * its lowest corner, so this bounds it by the largest star. */
static LocalIndex largest_neighbourhood(const Stars *stars) {
  const Domain *domain = stars->domain;
  LocalIndex largest = 0;
  for (LocalIndex cell = 0; cell < domain->owned + stars->ghosts; cell++)
    for (int corner = 0; corner < domain->faces; corner++) {
      LocalIndex size = 0;
      for (StarWalk walk = star_walk((CellCorner){cell, corner}); walk.at.cell >= cell;
           star_advance(stars, &walk))
        size++;
      if (size > largest) largest = size;
    }
  return largest * domain->faces;
}

Status patch_create(Pool *pool, const LatticeTables *tables, const Stars *stars, int lanes,
                    LocalIndex most_core, Patch *patch) {
  const LocalIndex held = stars->domain->owned + stars->ghosts;
  const double most = most_core * pow(largest_neighbourhood(stars), patch_rings(tables));
  *patch = (Patch){.tables = tables,
                   .stars = stars,
                   .lanes = lanes,
                   .most_cells = ((LocalIndex)fmin(most, held) + lanes - 1) / lanes * lanes};
  ALLOCATE(pool, patch->cells, patch->most_cells);
  ALLOCATE(pool, patch->nodes, (size_t)patch->most_cells * tables->nodes);
  ALLOCATE(pool, patch->place, held);
  return STATUS_OK;
}

static LocalIndex *nodes_of(const Patch *patch, LocalIndex place) {
  return patch->nodes + patch_position(patch, place, patch->tables->nodes);
}

static bool holds(const Patch *patch, LocalIndex cell) {
  return cell >= 0 && patch->place[cell] < patch->cell_count &&
         patch->cells[patch->place[cell]] == cell;
}

static void add_cell(Patch *patch, LocalIndex cell) {
  LocalIndex *nodes = nodes_of(patch, patch->cell_count);
  for (int corner = 0; corner < patch->stars->domain->faces; corner++)
    nodes[corner * patch->lanes] = UNNUMBERED;
  patch->place[cell] = patch->cell_count;
  patch->cells[patch->cell_count++] = cell;
}

static void add_star(Patch *patch, CellCorner start, const bool *present) {
  const LocalIndex node = patch->node_count++;
  for (StarWalk walk = star_walk(start); walk.at.cell >= 0; star_advance(patch->stars, &walk)) {
    if (present && !present[walk.at.cell]) continue;
    if (!holds(patch, walk.at.cell)) add_cell(patch, walk.at.cell);
    nodes_of(patch, patch->place[walk.at.cell])[walk.at.corner * patch->lanes] = node;
  }
}

static void add_ring(Patch *patch, const bool *present) {
  const LocalIndex count = patch->cell_count;
  for (LocalIndex place = 0; place < count; place++)
    for (int corner = 0; corner < patch->stars->domain->faces; corner++)
      if (nodes_of(patch, place)[corner * patch->lanes] == UNNUMBERED)
        add_star(patch, (CellCorner){patch->cells[place], corner}, present);
}

/* The nodes between the ends of a face, which the cell across it may have numbered. */
static void number_face(Patch *patch, LocalIndex place, int face) {
  const LatticeTables *tables = patch->tables;
  const CellCorner across = stars_across(patch->stars, patch->cells[place], face);
  const LocalIndex other = holds(patch, across.cell) ? patch->place[across.cell] : place + 1;
  const bool numbered = other < place || (other == place && across.corner < face);
  const int last = tables->face_nodes - 1;
  for (int step = 1; step < last; step++)
    nodes_of(patch, place)[tables->on_face[face][step] * patch->lanes] =
        numbered
            ? nodes_of(patch, other)[tables->on_face[across.corner][last - step] * patch->lanes]
            : patch->node_count++;
}

/* A corner that no star has numbered lies outside the patch, where nothing depends on it. */
static void number_cell(Patch *patch, LocalIndex place) {
  const LatticeTables *tables = patch->tables;
  const int faces = patch->stars->domain->faces;
  LocalIndex *nodes = nodes_of(patch, place);
  for (int face = 0; face < faces; face++) {
    if (nodes[face * patch->lanes] == UNNUMBERED) nodes[face * patch->lanes] = patch->node_count++;
    number_face(patch, place, face);
  }
  const int on_faces = faces * (tables->face_nodes > 1 ? tables->order : 1);
  for (int node = on_faces; node < tables->nodes; node++)
    nodes[node * patch->lanes] = patch->node_count++;
}

void patch_select(Patch *patch, const LocalIndex *core, LocalIndex count, const bool *present) {
  patch->cell_count = patch->node_count = 0;
  for (LocalIndex i = 0; i < count; i++) add_cell(patch, core[i]);
  patch->core = count;
  add_ring(patch, present);
  patch->core_and_ring = patch->cell_count;
  if (patch_rings(patch->tables) > 1) add_ring(patch, present);
  for (LocalIndex place = 0; place < patch->cell_count; place++) number_cell(patch, place);
  for (LocalIndex place = patch->cell_count; place % patch->lanes; place++) {
    patch->cells[place] = patch->cells[place - 1];
    for (int node = 0; node < patch->tables->nodes; node++)
      nodes_of(patch, place)[node * patch->lanes] = nodes_of(patch, place - 1)[node * patch->lanes];
  }
}
