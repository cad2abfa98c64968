/* Turns the edges of the fragments into sides with twins. Two fragments that lie on the same line
 * of a cell, or on the same face, are twins as far as their edges overlap. Where they only touch in
 * a point they are not, so barriers that meet at a corner leave no gap. */
#ifndef HJDG_ARRIVAL_MOSAIC_STITCHING_H
#define HJDG_ARRIVAL_MOSAIC_STITCHING_H

#include "arrival/mosaic/mosaic.h"

typedef struct {
  Pool *pool;
  Mosaic *mosaic;
  size_t edge_count, edge_room, joint_count, joint_room, head_room;
  struct Edge *edges;
  struct Joint *joints;
  LocalIndex *on_face; /* [cell][face]: the first of a list of edges */
  LocalIndex *on_line; /* [line of the cell in hand][direction]: likewise */
} Stitching;

Status stitching_create(Pool *pool, Mosaic *mosaic, Stitching *stitching);

/* For the next fragment, which is of the cutter's cell. Its `first_side` must count the edges so
 * far. */
Status stitching_add_fragment(Stitching *stitching, const Cutter *cutter, const Convex *shape);

/* After the last fragment of a cell. */
Status stitching_end_cell(Stitching *stitching, const Cutter *cutter, LocalIndex cell);

/* Collective. Makes the sides, in `pool`. */
Status stitching_finish(Pool *pool, Stitching *stitching);

#endif
