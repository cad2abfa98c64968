/* A mesh that is accepted has links that hold both ways, also once it is refined. */
#include "fuzz.h"

#include "mesh/load.h"
#include "mesh/refine.h"

#include <string.h>

static void check_mesh(const Mesh *mesh) {
  for (LocalIndex slot = 0; slot < mesh->cells * mesh->faces; slot++) {
    const LocalIndex across = mesh_across(mesh, slot);
    REQUIRE(across == NO_NEIGHBOUR || (across != slot && mesh_across(mesh, across) == slot));
    REQUIRE(mesh->face_label[slot] < mesh->labels.label_count);
    REQUIRE(isfinite(mesh->corner[slot].x) && isfinite(mesh->corner[slot].y));
  }
}

static Status run(const uint8_t *data, size_t size) {
  SCRATCH(pool);
  Bytes content = {.size = size};
  ALLOCATE(&pool, content.data, size + 1);
  memcpy(content.data, data, size);
  const char *sides[][2] = {{"left", "right"}};
  const bool named = memmem(data, size, "\"left\"", strlen("\"left\"")) != NULL;
  const Case problem = {.mesh.file = "fuzz.msh", .periodic_count = named, .periodic = sides};
  Mesh mesh;
  TRY(mesh_parse(&pool, &problem, content, &mesh));
  check_mesh(&mesh);
  TRY(mesh_refine(&pool, &mesh, 0));
  check_mesh(&mesh);
  return STATUS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_finish(run(data, size));
}
