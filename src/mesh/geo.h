/* Meshes a .geo script with the gmsh program. */
#ifndef HJDG_MESH_GEO_H
#define HJDG_MESH_GEO_H

#include "base/file.h"

/* Gives the content of a .msh file with every entity in it, whether in a physical group or not. */
Status geo_mesh(Pool *pool, const char *path, Bytes *content);

/* The same for a script in memory, which was made from the file `path`. */
Status geo_mesh_text(Pool *pool, const char *path, const char *script, Bytes *content);

#endif
