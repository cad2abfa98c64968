#include "mesh/load.h"

#include "mesh/assemble.h"
#include "mesh/box.h"
#include "mesh/geo.h"
#include "mesh/gmsh.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static Status start_draft(Pool *pool, Pool *scratch, Draft *draft) {
  *draft = (Draft){.pool = scratch};
  return label_builder_create(pool, &draft->groups);
}

static Status finish_draft(Pool *pool, const Case *problem, Draft *draft, Mesh *mesh) {
  const CaseMesh *source = &problem->mesh;
  GroupPairs pairs = {0};
  ALLOCATE(draft->pool, pairs.names, problem->periodic_count + COUNT_OF(BOX_SIDES));
  for (int axis = 0; !source->file && axis < shape_dimension(source->shape); axis++)
    if (source->periodic[axis])
      memcpy(pairs.names[pairs.count++], BOX_SIDES[axis], sizeof *pairs.names);
  for (int i = 0; i < problem->periodic_count; i++)
    memcpy(pairs.names[pairs.count++], problem->periodic[i], sizeof *pairs.names);
  const char *name = source->file ? source->file : "mesh";
  TRY_AT(name, mesh_assemble(pool, name, draft, pairs, mesh));
  return STATUS_OK;
}

static bool is_script(const char *path) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, ".geo") == 0;
}

static Status draft_file(const char *path, Draft *draft) {
  SCRATCH(scratch);
  struct stat about;
  if (stat(path, &about) == 0 && (S_ISCHR(about.st_mode) || S_ISBLK(about.st_mode)))
    FAIL(STATUS_INPUT, "%s: is a device; give a .msh or .geo file", path);
  GmshSource source = {.name = path, .from_script = is_script(path)};
  TRY(source.from_script ? geo_mesh(&scratch, path, &source.content)
                         : file_read(&scratch, path, GMSH_SIZE_LIMIT, &source.content));
  return gmsh_read(source, draft);
}

Status mesh_load(Pool *pool, const Case *problem, Mesh *mesh) {
  SCRATCH(scratch);
  Draft draft;
  TRY(start_draft(pool, &scratch, &draft));
  if (problem->mesh.file)
    TRY(draft_file(problem->mesh.file, &draft));
  else
    TRY_AT("mesh", box_draft(&problem->mesh, &draft));
  return finish_draft(pool, problem, &draft, mesh);
}

Status mesh_parse(Pool *pool, const Case *problem, Bytes content, Mesh *mesh) {
  SCRATCH(scratch);
  Draft draft;
  TRY(start_draft(pool, &scratch, &draft));
  TRY(gmsh_read((GmshSource){.name = problem->mesh.file, .content = content}, &draft));
  return finish_draft(pool, problem, &draft, mesh);
}
