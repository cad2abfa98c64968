/* Finds cells that cover or touch each other without sharing an edge. */
#ifndef HJDG_MESH_OVERLAP_H
#define HJDG_MESH_OVERLAP_H

#include "mesh/boundary_faces.h"

/* For connected, anticlockwise triangles. Refuses an overlap. `cracked` is a cell that has a crack
 * beside it, as hanging or doubled nodes leave, or NOT_FOUND. */
Status overlap_check(const RawMesh *raw, const Mesh *mesh, const BoundaryFaces *boundary,
                     LocalIndex *cracked);

#endif
