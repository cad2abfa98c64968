/* Reads Gmsh's .msh formats 2.2, 4.0 and 4.1, as text or binary. */
#ifndef HJDG_MESH_GMSH_H
#define HJDG_MESH_GMSH_H

#include "base/file.h"
#include "mesh/raw_mesh.h"

#define GMSH_SIZE_LIMIT ((size_t)32 << 30)

typedef struct {
  const char *name;
  Bytes content;
  bool from_script; /* it comes from geo_mesh, and so also holds surfaces that are in no group */
} GmshSource;

/* Gives triangles: quadrilaterals are split and curved cells straightened, with a notice. */
Status gmsh_read(GmshSource source, RawMesh *raw);

#endif
