#include "mesh/mesh.h"

#include <string.h>

MeshColumn mesh_column(Mesh *mesh, int index) {
  const size_t faces = mesh->faces;
  const MeshColumn columns[SHARE_COLUMNS] = {
      {&mesh->corner, faces * sizeof *mesh->corner},
      {&mesh->region, sizeof *mesh->region},
      {&mesh->neighbour, faces * sizeof *mesh->neighbour},
      {&mesh->neighbour_face, faces * sizeof *mesh->neighbour_face},
      {&mesh->face_label, faces * sizeof *mesh->face_label},
      {&mesh->id, sizeof *mesh->id},
      {&mesh->neighbour_share, faces * sizeof *mesh->neighbour_share}};
  return columns[index];
}

char *mesh_column_data(MeshColumn column) {
  char *data;
  memcpy(&data, column.member, sizeof data);
  return data;
}

static void set_column(MeshColumn column, char *data) { memcpy(column.member, &data, sizeof data); }

Status mesh_allocate(Pool *pool, Mesh *mesh, int columns) {
  for (int i = 0; i < columns; i++) {
    const MeshColumn column = mesh_column(mesh, i);
    char *data;
    ALLOCATE(pool, data, mesh->cells * column.cell_size);
    set_column(column, data);
  }
  return STATUS_OK;
}

void mesh_release(Pool *pool, Mesh *mesh) {
  for (int i = 0; i < SHARE_COLUMNS; i++) {
    const MeshColumn column = mesh_column(mesh, i);
    pool_release(pool, mesh_column_data(column));
    set_column(column, NULL);
  }
}

Status mesh_permute(Pool *pool, Mesh *share, const LocalIndex *order) {
  for (int i = 0; i < SHARE_COLUMNS; i++) {
    const MeshColumn column = mesh_column(share, i);
    const size_t size = column.cell_size;
    char *before = mesh_column_data(column), *after;
    ALLOCATE(pool, after, share->cells * size);
    for (LocalIndex cell = 0; cell < share->cells; cell++)
      memcpy(after + cell * size, before + order[cell] * size, size);
    pool_release(pool, before);
    set_column(column, after);
  }
  return STATUS_OK;
}

Point mesh_centre(const Mesh *mesh, LocalIndex cell) {
  return point_mean(mesh->corner + cell * mesh->faces, mesh->faces);
}
