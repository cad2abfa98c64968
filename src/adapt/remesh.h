/* From the indicators of a mesh to the next mesh, within the limits. */
#ifndef HJDG_ADAPT_REMESH_H
#define HJDG_ADAPT_REMESH_H

#include "adapt/goals.h"
#include "forest/forest.h"

typedef struct {
  GoalSpec goals;
  double max_cells;
  int coarsening; /* the most bisections that a cell may lose */
  bool vetoes;    /* the transfer may refuse to join cells, unless the plan is crowded */
} RemeshSpec;

typedef struct {
  Goals goals;
  bool refines, coarsens; /* any cell; enough cells to be worth a new mesh */
  bool crowded;           /* the tolerance had to give way to `max_cells` */
  int coarsening;
} Remesh;

/* Both collective. */
Status remesh_plan(Pool *pool, RemeshSpec spec, Remesh *plan);

/* `forest` comes from the domain of the plan. */
Status remesh_apply(const Remesh *plan, const RowTransfer *transfer, Forest *forest);

#endif
