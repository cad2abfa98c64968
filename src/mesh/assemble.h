/* Checks a raw mesh and connects it into a mesh. */
#ifndef HJDG_MESH_ASSEMBLE_H
#define HJDG_MESH_ASSEMBLE_H

#include "mesh/periodic.h"

/* Cells keep their first corner, and those of a box their order. `raw` is used up. `name` is
 * for notices. */
Status mesh_assemble(Pool *pool, const char *name, RawMesh *raw, GroupPairs periodic, Mesh *mesh);

#endif
