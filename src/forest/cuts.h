/* Which edges one round of refinement halves. */
#ifndef HJDG_FOREST_CUTS_H
#define HJDG_FOREST_CUTS_H

#include "forest/border.h"

/* Face 0 of a triangle's child is this face of the parent. */
static inline int inherited_face(int child) { return 2 - child; }

/* Collective. Gives each leaf a bit for each face to halve, or 1 to a segment. Both cells of an
 * edge agree, and no triangle is cut without its face 0. Both arrays have room for the ghosts, and
 * come zeroed; `spared` is for work. */
void choose_cuts(const Forest *forest, const Border *border, double least_height, uint8_t *cuts,
                 uint8_t *spared);

#endif
