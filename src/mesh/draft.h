/* A mesh as a file or the box gives it: nodes and elements, not yet checked or connected. */
#ifndef HJDG_MESH_DRAFT_H
#define HJDG_MESH_DRAFT_H

#include "mesh/label_builder.h"
#include "mesh/mesh.h"

/* No coordinate is larger, so that areas and their squares stay finite. */
#define MAX_COORDINATE 1e50

typedef struct {
  int64_t tag; /* of its element in the file */
  LocalIndex node[MAX_FACES];
  Label region;
} DraftCell;

/* A face that lies in some group. On an interval both nodes are the same. */
typedef struct {
  LocalIndex node[2];
  Label label;
  LocalIndex slot; /* the face that it lies on, or NOT_FOUND; set by the assembly */
} DraftLine;

/* A node that is a periodic copy of another. */
typedef struct {
  LocalIndex copy, original;
  int curve; /* the same for a run of copies that one map makes; CORNER_COPY for an end point */
} DraftCopy;

enum { CORNER_COPY = -1 };

typedef struct {
  Pool *pool; /* owns the arrays below, but not the labels */
  Shape shape;
  bool from_file;
  LocalIndex node_count, cell_count, line_count, copy_count;
  size_t node_capacity, cell_capacity, line_capacity, copy_capacity;
  Point *nodes;
  DraftCell *cells;
  DraftLine *lines;
  DraftCopy *copies;
  LabelBuilder groups;
} Draft;

/* Makes room for so many more. Optional: it saves copying as the arrays grow. */
Status draft_reserve(Draft *draft, int64_t nodes, int64_t cells);

Status draft_add_node(Draft *draft, Point node);
Status draft_add_cell(Draft *draft, DraftCell cell);
Status draft_add_line(Draft *draft, LocalIndex start, LocalIndex end, Label label);
Status draft_add_copy(Draft *draft, DraftCopy copy);

/* The nodes at which a face starts and ends. */
typedef struct {
  LocalIndex start, end;
} FaceNodes;

static inline FaceNodes draft_face(const Draft *draft, LocalIndex slot) {
  const int faces = shape_faces(draft->shape), face = slot % faces;
  const LocalIndex *node = draft->cells[slot / faces].node;
  const int next = face + 1 == faces ? 0 : face + 1;
  return (FaceNodes){node[face], node[draft->shape == SHAPE_SEGMENT ? face : next]};
}

/* For messages: "element 12 at (0.5, 0.25)". */
typedef struct {
  char text[96];
} CellName;

CellName draft_cell_name(const Draft *draft, LocalIndex cell);

#endif
