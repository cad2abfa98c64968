/* Builds the whole, unrefined mesh that a case names. */
#ifndef HJDG_MESH_LOAD_H
#define HJDG_MESH_LOAD_H

#include "base/file.h"
#include "case/case.h"
#include "mesh/mesh.h"

/* Reads only `mesh` and `periodic` of the case. */
Status mesh_load(Pool *pool, const Case *problem, Mesh *mesh);

/* The same from the content of a .msh file, which `problem->mesh.file` only names. */
Status mesh_parse(Pool *pool, const Case *problem, Bytes content, Mesh *mesh);

#endif
