#include "adapt/remesh.h"

#include "parallel/agree.h"

#include <math.h>

/* Conformity seldom takes more than so many times the cells that were asked for. */
static const double MOST_CLOSURE = 8;

/* If nothing is refined, this part of the cells must be too fine for a new mesh to pay. */
static const double WORTH_COARSENING = 0.4;

enum { ADDED, SPARE, COUNTS };

static void count_changes(const Domain *domain, const Goals *goals, int64_t counts[COUNTS]) {
  counts[ADDED] = counts[SPARE] = 0;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const int change = goals->depth[cell] - key_depth(domain->key[cell]);
    if (change > 0) counts[ADDED] += ((int64_t)1 << (change < 30 ? change : 30)) - 1;
    counts[SPARE] += change < 0;
  }
  MPI_Allreduce(MPI_IN_PLACE, counts, COUNTS, MPI_INT64_T, MPI_SUM, domain->comm);
}

Status remesh_apply(const Remesh *plan, const RowTransfer *transfer, Forest *forest) {
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
    forest->leaves[leaf].goal = plan->goals.depth[leaf];
  TRY(forest_refine(forest, transfer, plan->goals.least_height));
  return forest_coarsen(forest, transfer, plan->coarsening);
}

/* Near the limit, only making the mesh tells. */
static Status check_fit(RemeshSpec spec, const Remesh *plan, int64_t added, bool *fits) {
  SCRATCH(scratch);
  const Domain *domain = spec.goals.domain;
  const double cells = (double)domain->global_cells;
  *fits = added == 0 || cells + MOST_CLOSURE * (double)added <= spec.max_cells / 2;
  if (*fits || (double)added > spec.max_cells) return STATUS_OK;
  Forest trial;
  TRY(forest_from_domain(&scratch, domain, 0, &trial));
  Remesh attempt = *plan;
  if (spec.vetoes && !plan->crowded) attempt.coarsening = 0;
  TRY(remesh_apply(&attempt, NULL, &trial));
  *fits = (double)forest_size(&trial) <= spec.max_cells;
  return STATUS_OK;
}

Status remesh_plan(Pool *pool, RemeshSpec spec, Remesh *plan) {
  const Domain *domain = spec.goals.domain;
  *plan = (Remesh){.coarsening = spec.coarsening};
  for (;;) {
    int64_t counts[COUNTS];
    bool fits;
    TRY(goals_choose(pool, spec.goals, &plan->goals));
    count_changes(domain, &plan->goals, counts);
    plan->refines = counts[ADDED] > 0;
    plan->coarsens = (double)counts[SPARE] > WORTH_COARSENING * (double)domain->global_cells;
    TRY(check_fit(spec, plan, counts[ADDED], &fits));
    if (fits) return STATUS_OK;
    pool_release(pool, plan->goals.depth);
    plan->crowded = true;
    spec.goals.tolerance *= 2;
    spec.goals.fan_tolerance *= 2;
    spec.goals.pinned = NULL;
    spec.goals.shallowest = 0;
  }
}
