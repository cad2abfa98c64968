#include "mesh/load.h"

#include "mesh/assemble.h"
#include "mesh/box.h"
#include "mesh/geo.h"
#include "mesh/gmsh.h"
#include "mesh/outline.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static Status start_raw_mesh(Pool *pool, Pool *scratch, RawMesh *raw) {
  *raw = (RawMesh){.pool = scratch};
  return label_builder_create(pool, &raw->groups);
}

static Status finish_raw_mesh(Pool *pool, const Case *problem, RawMesh *raw, Mesh *mesh) {
  const CaseMesh *source = &problem->mesh;
  GroupPairs pairs = {0};
  ALLOCATE(raw->pool, pairs.names, problem->periodic_count + COUNT_OF(BOX_SIDES));
  for (int axis = 0; !source->file && axis < shape_dimension(source->shape); axis++)
    if (source->periodic[axis])
      memcpy(pairs.names[pairs.count++], BOX_SIDES[axis], sizeof *pairs.names);
  for (int i = 0; i < problem->periodic_count; i++)
    memcpy(pairs.names[pairs.count++], problem->periodic[i], sizeof *pairs.names);
  const char *name = source->file ? source->file : "mesh";
  TRY_AT(name, mesh_assemble(pool, name, raw, pairs, mesh));
  return STATUS_OK;
}

static bool is_script(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, ".geo") == 0;
}

static Status raw_from_file(const char *path, RawMesh *raw) {
  SCRATCH(scratch);
  struct stat about;
  if (stat(path, &about) == 0 && (S_ISCHR(about.st_mode) || S_ISBLK(about.st_mode)))
    FAIL(STATUS_INPUT, "%s: is a device; give a .msh or .geo file", path);
  GmshSource source = {.name = path, .from_script = is_script(path)};
  TRY(source.from_script ? geo_mesh(&scratch, path, &source.content)
                         : file_read(&scratch, path, GMSH_SIZE_LIMIT, &source.content));
  return gmsh_read(source, raw);
}

static Status raw_from_outline(const CaseMesh *mesh, RawMesh *raw) {
  SCRATCH(scratch);
  GmshSource source = {.name = mesh->file, .from_script = true};
  TRY(outline_mesh(&scratch, mesh->outline, mesh->size, &source.content));
  return gmsh_read(source, raw);
}

Status mesh_load(Pool *pool, const Case *problem, Mesh *mesh) {
  SCRATCH(scratch);
  RawMesh raw;
  TRY(start_raw_mesh(pool, &scratch, &raw));
  if (problem->mesh.outline.path)
    TRY(raw_from_outline(&problem->mesh, &raw));
  else if (problem->mesh.file)
    TRY(raw_from_file(problem->mesh.file, &raw));
  else
    TRY_AT("mesh", box_raw_mesh(&problem->mesh, &raw));
  return finish_raw_mesh(pool, problem, &raw, mesh);
}

Status mesh_parse(Pool *pool, const Case *problem, Bytes content, Mesh *mesh) {
  SCRATCH(scratch);
  RawMesh raw;
  TRY(start_raw_mesh(pool, &scratch, &raw));
  TRY(gmsh_read((GmshSource){.name = problem->mesh.file, .content = content}, &raw));
  return finish_raw_mesh(pool, problem, &raw, mesh);
}
