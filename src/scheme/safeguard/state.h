/* What the files of the safeguard share. */
#ifndef HJDG_SCHEME_SAFEGUARD_STATE_H
#define HJDG_SCHEME_SAFEGUARD_STATE_H

#include "lattice/patch.h"
#include "scheme/safeguard/node_table.h"
#include "scheme/safeguard/safeguard.h"
#include "scheme/safeguard/slowness.h"
#include "scheme/tiled/tiled.h"

/* A patch with this core stays in the second-level cache. */
enum { MOST_CORE = 256 };

struct Safeguard {
  Discretisation on;
  Tiled *engine;
  const BlockList *active;
  LatticeTables lattice;
  bool barriers_sought;
  double troubled_steps, cell_steps;

  /* The rest is on the present mesh. */
  Stars stars;
  Patch patch;
  Check check;
  NodeTable coefficients, obstacle;
  Slowness slowness;
  Halo start_halo, fixed_halo; /* the second holds a ghost's edges and coefficients */
  bool *present; /* with a narrow band or local steps: which cells and ghosts are not frozen */
  LocalIndex stepped_cells; /* all that are owned, or those of a level */
  const LaneSet *own;       /* as in SafeguardPart */

  /* By owned cell: 1 if it was troubled in the last step, else 0. Where the modes cannot hold the
   * monotone values, those follow. */
  double *troubled;
  int troubled_width;
  TroubledCells troubled_cells;

  int data_width;                            /* the wall data of a cell: 0 if no wall has any */
  LaneSet *steep, *troubled_lanes, *doubted; /* [block] */
  LocalIndex *suspects;
  double *mended;  /* [suspect][troubled_width], until no patch reads the last step's */
  double end_time; /* of the step under way */
};

static inline void copy_strided(int count, const double *from, int from_stride, double *to,
                                int to_stride) {
  for (int i = 0; i < count; i++) to[i * to_stride] = from[i * from_stride];
}

static inline double *troubled_row(const Safeguard *safeguard, LocalIndex cell) {
  return safeguard->troubled + (size_t)cell * safeguard->troubled_width;
}

#endif
