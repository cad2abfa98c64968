#include "mesh/locality.h"

#include "mesh/hilbert.h"

#include <string.h>

static void renumber_nodes(Draft *draft, const LocalIndex *place) {
  for (DraftCell *cell = draft->cells; cell < draft->cells + draft->cell_count; cell++)
    for (int corner = 0; corner < MAX_FACES; corner++)
      cell->node[corner] = place[cell->node[corner]];
  for (LocalIndex i = 0; i < draft->line_count; i++)
    for (int end = 0; end < 2; end++) draft->lines[i].node[end] = place[draft->lines[i].node[end]];
  for (LocalIndex i = 0; i < draft->copy_count; i++) {
    DraftCopy *copy = &draft->copies[i];
    *copy = (DraftCopy){place[copy->copy], place[copy->original], copy->curve};
  }
}

static Status sort_nodes(Draft *draft) {
  SCRATCH(scratch);
  LocalIndex *order, *place;
  Point *before;
  TRY(hilbert_order(&scratch, draft->nodes, draft->node_count, &order));
  ALLOCATE(&scratch, place, draft->node_count);
  ALLOCATE(&scratch, before, draft->node_count);
  memcpy(before, draft->nodes, draft->node_count * sizeof *before);
  for (LocalIndex node = 0; node < draft->node_count; node++) {
    draft->nodes[node] = before[order[node]];
    place[order[node]] = node;
  }
  renumber_nodes(draft, place);
  return STATUS_OK;
}

static LocalIndex lowest_node(const Draft *draft, const DraftCell *cell) {
  LocalIndex lowest = cell->node[0];
  for (int corner = 1; corner < shape_faces(draft->shape); corner++)
    if (cell->node[corner] < lowest) lowest = cell->node[corner];
  return lowest;
}

static Status sort_cells(Draft *draft) {
  SCRATCH(scratch);
  LocalIndex *first;
  DraftCell *sorted;
  ALLOCATE(&scratch, first, draft->node_count + 1);
  ALLOCATE(draft->pool, sorted, draft->cell_count);
  const DraftCell *cells = draft->cells;
  for (LocalIndex i = 0; i < draft->cell_count; i++) first[lowest_node(draft, &cells[i]) + 1]++;
  for (LocalIndex node = 0; node < draft->node_count; node++) first[node + 1] += first[node];
  for (LocalIndex i = 0; i < draft->cell_count; i++)
    sorted[first[lowest_node(draft, &cells[i])]++] = cells[i];
  pool_release(draft->pool, draft->cells);
  draft->cells = sorted;
  draft->cell_capacity = draft->cell_count;
  return STATUS_OK;
}

Status draft_sort(Draft *draft) {
  TRY(sort_nodes(draft));
  return sort_cells(draft);
}
