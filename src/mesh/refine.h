/* Uniform refinement by arithmetic on indices, so that a share needs no word from the others. */
#ifndef HJDG_MESH_REFINE_H
#define HJDG_MESH_REFINE_H

#include "mesh/mesh.h"

/* Replaces each cell by its 2^dimension children. A child's index and id are its parent's times
 * that number, plus its place. Child k holds corner k; a triangle's fourth lies in the middle.
 * The caller sees to it that the result stays within MAX_LOCAL_CELLS. `own_share` is the number
 * of this share, and is not used for a whole mesh. */
Status mesh_refine(Pool *pool, Mesh *mesh, int own_share);

#endif
