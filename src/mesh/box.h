/* The built-in mesh: an interval, or a box of triangles or rectangles. */
#ifndef HJDG_MESH_BOX_H
#define HJDG_MESH_BOX_H

#include "case/case.h"
#include "mesh/raw_mesh.h"

/* [axis][end]: the names of the groups of faces, which are numbered from 1 in this order. */
extern const char *const BOX_SIDES[2][2];

/* Counts the cells without making them. */
Status box_count_cells(const CaseMesh *box, GlobalId *cells);

/* Cells run along x first. Leaves the periodic sides to be joined by name. */
Status box_raw_mesh(const CaseMesh *box, RawMesh *raw);

#endif
