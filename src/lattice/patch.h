/* A patch of the lattice: some cells and all those that share a node with them, with the nodes
 * numbered so that cells which share one agree on its number. */
#ifndef HJDG_LATTICE_PATCH_H
#define HJDG_LATTICE_PATCH_H

#include "lattice/lattice_tables.h"
#include "parallel/stars.h"

/* The cells are the core, then the ring that holds the subcells around the core's nodes, and then
 * any that only add values at the far nodes of those subcells. */
typedef struct {
  const LatticeTables *tables;
  const Stars *stars;
  int lanes;
  LocalIndex most_cells;

  LocalIndex core, core_and_ring, cell_count, node_count;
  LocalIndex *cells; /* owned or ghost; the last repeats to the end of its block */
  LocalIndex *nodes; /* [block][node of the cell][lane] */

  LocalIndex *place; /* [owned cell or ghost]: in `cells`, if it is there */
} Patch;

/* The rings of ghosts that the stars of a patch need. */
static inline int patch_rings(const LatticeTables *tables) { return tables->order == 1 ? 2 : 1; }

/* With room for a core of `most_core` cells. `lanes` is a power of two. */
Status patch_create(Pool *pool, const LatticeTables *tables, const Stars *stars, int lanes,
                    LocalIndex most_core, Patch *patch);

/* Lays the patch around owned cells. Unless `present` is NULL, it leaves out the cells, owned or
 * ghost, for which that is false. */
void patch_select(Patch *patch, const LocalIndex *core, LocalIndex count, const bool *present);

/* The position of a cell's first value in an array of [block][values][lane]. */
static inline size_t patch_position(const Patch *patch, LocalIndex place, int values) {
  const LocalIndex lane = place & (patch->lanes - 1);
  return (size_t)(place - lane) * values + lane;
}

#endif
