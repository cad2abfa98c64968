#include "solver/root_mesh.h"

#include "parallel/agree.h"
#include "parallel/halo_pattern.h"
#include "scheme/safeguard/safeguard.h"
#include "solver/carrier.h"

/* These cells stay for the whole run, whatever the tolerance. A map with more barriers than they
 * can follow gets the safeguard's warning. */
static const double MOST_ROOTS = 1e5;

/* A round can make this many times the cells, and samples find a barrier only here and there. */
enum { MOST_GROWTH = 4, ROUNDS_PER_LEVEL = 4 };

Status root_mesh_plant(Solver *solver) {
  SCRATCH(scratch);
  Forest forest;
  TRY(forest_plant(&scratch, &solver->domain, &forest));
  return solver_take_forest(solver, &forest);
}

static Status find_hidden(Pool *pool, const Solver *solver, bool **hidden) {
  ALLOCATE(pool, *hidden, solver->domain.owned + solver->domain.ghosts);
  safeguard_mark_barriers(operator_safeguard(solver->op), *hidden);
  return STATUS_OK;
}

/* The barrier goes on into a neighbour, whose own samples may miss it. */
static Status refine_once(Solver *solver, int deepest, bool *changed) {
  SCRATCH(scratch);
  const Domain *domain = &solver->domain;
  bool *hidden = NULL;
  Forest forest;
  TRY_ALL(solver->comm, find_hidden(&scratch, solver, &hidden));
  TRY(halo_pattern_mirror(domain, hidden, sizeof *hidden));
  TRY(forest_from_domain(&scratch, domain, 0, &forest));
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    bool near = hidden[cell];
    for (int face = 0; face < domain->faces; face++) {
      const LocalIndex across = domain->neighbour[(size_t)cell * domain->faces + face];
      near |= across != NO_NEIGHBOUR && hidden[across];
    }
    const int goal = forest.leaves[cell].goal + shape_dimension(domain->shape);
    if (near && goal <= deepest) forest.leaves[cell].goal = (uint8_t)goal;
  }
  TRY(forest_refine(&forest, NULL, 0));
  *changed = forest_size(&forest) > domain->global_cells;
  if (!*changed) return STATUS_OK;
  TRY(forest_balance(&forest, NULL));
  return solver_take_forest(solver, &forest);
}

Status root_mesh_resolve_barriers(Solver *solver, const AdapterSpec *limits) {
  const Domain *domain = &solver->domain;
  const GlobalId given = domain->global_cells;
  const double most = fmin(MOST_ROOTS, limits->max_cells / 2) / MOST_GROWTH;
  bool changed = operator_safeguard(solver->op);
  for (int round = 0; changed && round < ROUNDS_PER_LEVEL * limits->max_levels &&
                      (double)domain->global_cells <= most;
       round++)
    TRY(refine_once(solver, limits->max_levels * shape_dimension(domain->shape), &changed));
  return domain->global_cells > given ? root_mesh_plant(solver) : STATUS_OK;
}
