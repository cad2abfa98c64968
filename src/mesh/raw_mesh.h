/* A mesh as a file or the box gives it: nodes and elements, not yet checked or connected. */
#ifndef HJDG_MESH_RAW_MESH_H
#define HJDG_MESH_RAW_MESH_H

#include "mesh/label_builder.h"
#include "mesh/mesh.h"

/* No coordinate is larger, so that areas and their squares stay finite. */
#define MAX_COORDINATE 1e50

typedef struct {
  int64_t tag; /* of its element in the file */
  LocalIndex node[MAX_FACES];
  Label region;
} RawCell;

/* A face that lies in some group. On an interval both nodes are the same. */
typedef struct {
  LocalIndex node[2];
  Label label;
  LocalIndex slot; /* the face that it lies on, or NOT_FOUND; set by the assembly */
} RawLine;

/* A node that is a periodic copy of another. */
typedef struct {
  LocalIndex copy, original;
  int curve; /* the same for a run of copies that one map makes; CORNER_COPY for an end point */
} RawCopy;

enum { CORNER_COPY = -1 };

typedef struct {
  Pool *pool; /* owns the arrays below, but not the labels */
  Shape shape;
  bool from_file;
  LocalIndex node_count, cell_count, line_count, copy_count;
  size_t node_capacity, cell_capacity, line_capacity, copy_capacity;
  Point *nodes;
  RawCell *cells;
  RawLine *lines;
  RawCopy *copies;
  LabelBuilder groups;
} RawMesh;

/* Makes room for so many more. Optional: it saves copying as the arrays grow. */
Status raw_mesh_reserve(RawMesh *raw, int64_t nodes, int64_t cells);

Status raw_mesh_add_node(RawMesh *raw, Point node);
Status raw_mesh_add_cell(RawMesh *raw, RawCell cell);
Status raw_mesh_add_line(RawMesh *raw, LocalIndex start, LocalIndex end, Label label);
Status raw_mesh_add_copy(RawMesh *raw, RawCopy copy);

/* The nodes at which a face starts and ends. */
typedef struct {
  LocalIndex start, end;
} FaceNodes;

static inline FaceNodes raw_mesh_face(const RawMesh *raw, LocalIndex slot) {
  const int faces = shape_faces(raw->shape), face = slot % faces;
  const LocalIndex *node = raw->cells[slot / faces].node;
  const int next = face + 1 == faces ? 0 : face + 1;
  return (FaceNodes){node[face], node[raw->shape == SHAPE_SEGMENT ? face : next]};
}

/* For messages: "element 12 at (0.5, 0.25)". */
typedef struct {
  char text[96];
} CellName;

CellName raw_mesh_cell_name(const RawMesh *raw, LocalIndex cell);

#endif
