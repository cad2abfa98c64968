#include "mesh/raw_mesh.h"

#include <inttypes.h>
#include <stdio.h>

static Status check_count(int64_t count, const char *things) {
  if (count <= MAX_LOCAL_CELLS) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%" PRId64 " %s are more than the limit of %d before refinement; use a coarser mesh and "
       "`refine`",
       count, things, MAX_LOCAL_CELLS);
}

Status raw_mesh_reserve(RawMesh *raw, int64_t nodes, int64_t cells) {
  TRY(check_count(raw->cell_count + cells, "cells"));
  TRY(check_count(raw->node_count + nodes, "nodes"));
  RESERVE(raw->pool, raw->nodes, raw->node_capacity, raw->node_count + nodes);
  RESERVE(raw->pool, raw->cells, raw->cell_capacity, raw->cell_count + cells);
  return STATUS_OK;
}

Status raw_mesh_add_node(RawMesh *raw, Point node) {
  if (!(fabs(node.x) <= MAX_COORDINATE && fabs(node.y) <= MAX_COORDINATE))
    FAIL(STATUS_INPUT, "a node lies at (%g, %g); coordinates must be numbers within %g of 0",
         node.x, node.y, MAX_COORDINATE);
  TRY(raw_mesh_reserve(raw, 1, 0));
  raw->nodes[raw->node_count++] = node;
  return STATUS_OK;
}

Status raw_mesh_add_cell(RawMesh *raw, RawCell cell) {
  TRY(raw_mesh_reserve(raw, 0, 1));
  raw->cells[raw->cell_count++] = cell;
  return STATUS_OK;
}

Status raw_mesh_add_line(RawMesh *raw, LocalIndex start, LocalIndex end, Label label) {
  TRY(check_count(raw->line_count + 1, "lines"));
  RESERVE(raw->pool, raw->lines, raw->line_capacity, raw->line_count + 1);
  raw->lines[raw->line_count++] = (RawLine){{start, end}, label, NOT_FOUND};
  return STATUS_OK;
}

Status raw_mesh_add_copy(RawMesh *raw, RawCopy copy) {
  TRY(check_count(raw->copy_count + 1, "periodic nodes"));
  RESERVE(raw->pool, raw->copies, raw->copy_capacity, raw->copy_count + 1);
  raw->copies[raw->copy_count++] = copy;
  return STATUS_OK;
}

CellName raw_mesh_cell_name(const RawMesh *raw, LocalIndex cell) {
  const Point place = raw->nodes[raw->cells[cell].node[0]];
  CellName name;
  snprintf(name.text, sizeof name.text, "%s %" PRId64 " at (%.10g, %.10g)",
           raw->from_file ? "element" : "cell", raw->cells[cell].tag, place.x, place.y);
  return name;
}
