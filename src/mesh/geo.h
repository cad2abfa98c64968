/* Meshes a .geo script with the gmsh program. */
#ifndef HJDG_MESH_GEO_H
#define HJDG_MESH_GEO_H

#include "base/file.h"

/* Gives the content of a .msh file with every entity in it, whether in a physical group or not. */
Status geo_mesh(Pool *pool, const char *path, Bytes *content);

#endif
