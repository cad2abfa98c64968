/* The cells of an adapted mesh as rows of numbers, for a checkpoint. */
#ifndef HJDG_FOREST_PACK_H
#define HJDG_FOREST_PACK_H

#include "forest/forest.h"

/* Root, path and region. Then for each face: x and y of its first corner, the neighbour's id and
 * face, and the label. Checkpoints depend on this order. */
enum { PACKED_PER_CELL = 3, PACKED_PER_FACE = 5 };

static inline int packed_width(int faces) { return PACKED_PER_CELL + PACKED_PER_FACE * faces; }

void leaf_pack(const Leaf *leaf, int faces, double *row);
Leaf leaf_unpack(const double *row, int faces);

#endif
