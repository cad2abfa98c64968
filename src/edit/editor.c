#include "edit/editor.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

static Status create_locally(Pool *pool, Editor *editor) {
  const Expr *formula = &editor->on.equation->obstacle;
  Sampler *obstacle = NULL;
  if (*formula != EXPR_NONE)
    TRY(sampler_create(pool, editor->on.fields, (ExprList){1, formula}, &obstacle));
  return nodal_create(pool, editor->on.space, operator_safeguard(editor->op), obstacle,
                      &editor->nodal);
}

Status editor_create(Pool *pool, const Operator *op, Editor *editor) {
  const Discretisation on = operator_discretisation(op);
  *editor = (Editor){.op = op, .on = on, .domain = on.space->domain};
  TRY_ALL(editor->domain->comm, create_locally(pool, editor));
  return distances_create(pool, &editor->nodal, &editor->distances);
}

static Status attach_locally(Pool *pool, Editor *editor) {
  if (operator_freezes_cells(editor->op)) ALLOCATE(pool, editor->active, editor->domain->owned);
  return STATUS_OK;
}

Status editor_attach(Pool *mesh_pool, Editor *editor) {
  TRY_ALL(editor->domain->comm, attach_locally(mesh_pool, editor));
  return distances_attach(mesh_pool, &editor->distances);
}

CellList editor_active_cells(const Editor *editor) {
  if (!operator_freezes_cells(editor->op)) return every_cell(editor->domain);
  const BlockList blocks = operator_active_blocks(editor->op);
  CellList list = {.items = editor->active};
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++)
    for (LaneSet left = blocks.live[*block]; left; left &= left - 1)
      editor->active[list.count++] = *block * editor->on.space->lanes + __builtin_ctz(left);
  return list;
}

double editor_diameter(const Editor *editor) {
  return point_distance(editor->domain->low, editor->domain->high);
}
