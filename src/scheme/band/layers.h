/* Which cells a band has: those that hold the front, and layers of their neighbours. */
#ifndef HJDG_SCHEME_LAYERS_H
#define HJDG_SCHEME_LAYERS_H

#include "scheme/band/band.h"
#include "scheme/band/extension.h"
#include "scheme/band/mask.h"

/* What a cell tells its neighbours: its linear modes, its depth, and the slope at the front. */
enum { HALO_DEPTH = LINEAR_MODES, HALO_SLOPE, HALO_VALUES };

struct Band {
  BandSpec spec;
  const Space *space;
  Extension extension;
  int front_depth;
  double layers_per_cell;
  double initial_slope; /* 0 after a flat start */
  bool warned, open;
  int64_t layouts;
  double total_load, greatest_load, total_cells; /* summed over the moves */

  /* The rest is on the present mesh. */
  Halo halo;
  const Boundary *boundary;
  const uint16_t *substeps; /* [owned cell]; NULL without local steps */

  /* The depth is 0 outside, 1 in the outermost layer, and `front_depth` at the front. */
  double *depth;
  double *slope; /* during a move: |grad phi| at the part of the front that a cell is nearest to */
  LocalIndex *cells, count; /* those of the band, the deepest first */

  Mask mask;
  BlockList every_block;

  Side *walls; /* those with data */
  size_t wall_count, wall_capacity;
};

static inline const LocalIndex *neighbours(const Band *band, LocalIndex cell) {
  return band->space->domain->neighbour + (size_t)cell * band->space->domain->faces;
}

/* Collective. Brings the ghosts' halo values up to date. */
Status layers_exchange(Band *band, const double *state);

/* Of an owned cell, or of a ghost as last exchanged. */
double layers_depth(const Band *band, LocalIndex cell);

void layers_take_every_cell(Band *band);

/* Leaves in the band only those of its cells that hold the front, and adds those `held`. */
void layers_keep_front(Band *band, CellList held, const double *state);

/* Data of the other sign are a front at the wall. Returns whether one was outside the band. */
bool layers_add_wall_fronts(Band *band, double time, const double *state);

/* Collective. Adds the layers around the front, and fills the cells that are new. */
Status layers_grow(Band *band, double ceiling, double *state);

#endif
