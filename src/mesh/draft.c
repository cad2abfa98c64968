#include "mesh/draft.h"

#include <inttypes.h>
#include <stdio.h>

static Status check_count(int64_t count, const char *things) {
  if (count <= MAX_LOCAL_CELLS) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%" PRId64 " %s are more than the limit of %d before refinement; use a coarser mesh and "
       "`refine`",
       count, things, MAX_LOCAL_CELLS);
}

Status draft_reserve(Draft *draft, int64_t nodes, int64_t cells) {
  TRY(check_count(draft->cell_count + cells, "cells"));
  TRY(check_count(draft->node_count + nodes, "nodes"));
  RESERVE(draft->pool, draft->nodes, draft->node_capacity, draft->node_count + nodes);
  RESERVE(draft->pool, draft->cells, draft->cell_capacity, draft->cell_count + cells);
  return STATUS_OK;
}

Status draft_add_node(Draft *draft, Point node) {
  if (!(fabs(node.x) <= MAX_COORDINATE && fabs(node.y) <= MAX_COORDINATE))
    FAIL(STATUS_INPUT, "a node lies at (%g, %g); coordinates must be numbers within %g of 0",
         node.x, node.y, MAX_COORDINATE);
  TRY(draft_reserve(draft, 1, 0));
  draft->nodes[draft->node_count++] = node;
  return STATUS_OK;
}

Status draft_add_cell(Draft *draft, DraftCell cell) {
  TRY(draft_reserve(draft, 0, 1));
  draft->cells[draft->cell_count++] = cell;
  return STATUS_OK;
}

Status draft_add_line(Draft *draft, LocalIndex start, LocalIndex end, Label label) {
  TRY(check_count(draft->line_count + 1, "lines"));
  RESERVE(draft->pool, draft->lines, draft->line_capacity, draft->line_count + 1);
  draft->lines[draft->line_count++] = (DraftLine){{start, end}, label, NOT_FOUND};
  return STATUS_OK;
}

Status draft_add_copy(Draft *draft, DraftCopy copy) {
  TRY(check_count(draft->copy_count + 1, "periodic nodes"));
  RESERVE(draft->pool, draft->copies, draft->copy_capacity, draft->copy_count + 1);
  draft->copies[draft->copy_count++] = copy;
  return STATUS_OK;
}

CellName draft_cell_name(const Draft *draft, LocalIndex cell) {
  const Point place = draft->nodes[draft->cells[cell].node[0]];
  CellName name;
  snprintf(name.text, sizeof name.text, "%s %" PRId64 " at (%.10g, %.10g)",
           draft->from_file ? "element" : "cell", draft->cells[cell].tag, place.x, place.y);
  return name;
}
