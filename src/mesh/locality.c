#include "mesh/locality.h"

#include "mesh/hilbert.h"

#include <string.h>

static void renumber_nodes(RawMesh *raw, const LocalIndex *place) {
  for (RawCell *cell = raw->cells; cell < raw->cells + raw->cell_count; cell++)
    for (int corner = 0; corner < MAX_FACES; corner++)
      cell->node[corner] = place[cell->node[corner]];
  for (LocalIndex i = 0; i < raw->line_count; i++)
    for (int end = 0; end < 2; end++) raw->lines[i].node[end] = place[raw->lines[i].node[end]];
  for (LocalIndex i = 0; i < raw->copy_count; i++) {
    RawCopy *copy = &raw->copies[i];
    *copy = (RawCopy){place[copy->copy], place[copy->original], copy->curve};
  }
}

static Status sort_nodes(RawMesh *raw) {
  SCRATCH(scratch);
  LocalIndex *order, *place;
  Point *before;
  TRY(hilbert_order(&scratch, raw->nodes, raw->node_count, &order));
  ALLOCATE(&scratch, place, raw->node_count);
  ALLOCATE(&scratch, before, raw->node_count);
  memcpy(before, raw->nodes, raw->node_count * sizeof *before);
  for (LocalIndex node = 0; node < raw->node_count; node++) {
    raw->nodes[node] = before[order[node]];
    place[order[node]] = node;
  }
  renumber_nodes(raw, place);
  return STATUS_OK;
}

static LocalIndex lowest_node(const RawMesh *raw, const RawCell *cell) {
  LocalIndex lowest = cell->node[0];
  for (int corner = 1; corner < shape_faces(raw->shape); corner++)
    if (cell->node[corner] < lowest) lowest = cell->node[corner];
  return lowest;
}

static Status sort_cells(RawMesh *raw) {
  SCRATCH(scratch);
  LocalIndex *first;
  RawCell *sorted;
  ALLOCATE(&scratch, first, raw->node_count + 1);
  ALLOCATE(raw->pool, sorted, raw->cell_count);
  const RawCell *cells = raw->cells;
  for (LocalIndex i = 0; i < raw->cell_count; i++) first[lowest_node(raw, &cells[i]) + 1]++;
  for (LocalIndex node = 0; node < raw->node_count; node++) first[node + 1] += first[node];
  for (LocalIndex i = 0; i < raw->cell_count; i++)
    sorted[first[lowest_node(raw, &cells[i])]++] = cells[i];
  pool_release(raw->pool, raw->cells);
  raw->cells = sorted;
  raw->cell_capacity = raw->cell_count;
  return STATUS_OK;
}

Status raw_mesh_sort(RawMesh *raw) {
  TRY(sort_nodes(raw));
  return sort_cells(raw);
}
