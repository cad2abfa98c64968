/* Cells that carry their own corners and know their neighbours: a whole mesh, or a share of one. */
#ifndef HJDG_MESH_MESH_H
#define HJDG_MESH_MESH_H

#include "mesh/geometry.h"
#include "mesh/labels.h"

enum {
  NO_NEIGHBOUR = -1,
  MAX_LOCAL_CELLS = INT32_MAX / MAX_FACES /* so that cell * faces + face is a LocalIndex */
};

/* `cell * faces + face` is called a slot. */
typedef struct {
  Shape shape;
  int faces; /* per cell */
  LocalIndex cells;

  Label *region; /* by cell */
  Point *corner; /* by slot, as are the next three */
  LocalIndex *neighbour;
  uint8_t *neighbour_face;
  Label *face_label;

  /* Only in a share, where `neighbour` counts among the cells of the share `neighbour_share`. */
  GlobalId *id;
  int *neighbour_share;

  /* Of the whole, unrefined mesh. */
  Bounds bounds;
  Labels labels;
  int64_t periodic_pairs; /* of faces */
  int64_t rotated_pairs;  /* those of them that are not translates facing each other */
} Mesh;

/* One of the arrays of a mesh, for code that moves cells without looking into them. */
typedef struct {
  void *member; /* the address of the pointer in the Mesh */
  size_t cell_size;
} MeshColumn;

enum { WHOLE_COLUMNS = 5, SHARE_COLUMNS = 7 };

/* The first WHOLE_COLUMNS are those that every mesh has. */
MeshColumn mesh_column(Mesh *mesh, int index);
char *mesh_column_data(MeshColumn column);

/* Allocates the first `columns` arrays for `mesh->cells` cells, forgetting what they pointed to. */
Status mesh_allocate(Pool *pool, Mesh *mesh, int columns);

/* Frees the arrays over cells. The labels stay. */
void mesh_release(Pool *pool, Mesh *mesh);

/* Moves cell `order[i]` of a share to place i, one array at a time. Leaves links as they are. */
Status mesh_permute(Pool *pool, Mesh *share, const LocalIndex *order);

Point mesh_centre(const Mesh *mesh, LocalIndex cell);

/* Makes the two slots of a whole mesh each other's neighbours. */
static inline void mesh_link(Mesh *mesh, LocalIndex slot, LocalIndex other) {
  mesh->neighbour[slot] = other / mesh->faces;
  mesh->neighbour_face[slot] = (uint8_t)(other % mesh->faces);
  mesh->neighbour[other] = slot / mesh->faces;
  mesh->neighbour_face[other] = (uint8_t)(slot % mesh->faces);
}

/* The slot across the face, in a whole mesh; NO_NEIGHBOUR on the boundary. */
static inline LocalIndex mesh_across(const Mesh *mesh, LocalIndex slot) {
  if (mesh->neighbour[slot] == NO_NEIGHBOUR) return NO_NEIGHBOUR;
  return mesh->neighbour[slot] * mesh->faces + mesh->neighbour_face[slot];
}

#endif
