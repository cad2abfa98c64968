/* What the actions that replace phi between steps have in common. */
#ifndef HJDG_EDIT_EDITOR_H
#define HJDG_EDIT_EDITOR_H

#include "edit/distance/distance.h"
#include "operator/operator.h"

typedef struct {
  const Operator *op;
  Discretisation on;
  const Domain *domain;
  Nodal nodal;
  Distances distances;
  LocalIndex *active; /* on the present mesh */
} Editor;

/* Both are collective. The editor must not move afterwards. */
Status editor_create(Pool *pool, const Operator *op, Editor *editor);
Status editor_attach(Pool *mesh_pool, Editor *editor);

static inline double *editor_state(const Editor *editor) {
  return operator_phi(editor->op)->values;
}

/* The cells that are not frozen. Valid until the next call. */
CellList editor_active_cells(const Editor *editor);

/* No distance within the mesh is greater. */
double editor_diameter(const Editor *editor);

#endif
