/* Meshes the inside of a polygon with the gmsh program. */
#ifndef HJDG_MESH_OUTLINE_H
#define HJDG_MESH_OUTLINE_H

#include "base/file.h"
#include "case/data_file.h"

/* Gives the content of a .msh file, with the groups of faces `outline` and `holes`. */
Status outline_mesh(Pool *pool, DataFile file, double size, Bytes *content);

#endif
