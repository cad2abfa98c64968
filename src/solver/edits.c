#include "solver/edits.h"

#include "base/hash.h"
#include "edit/reinitialise.h"
#include "edit/sources/sources.h"
#include "parallel/agree.h"
#include "scheme/homogeneity.h"

/* A part is NULL if the case has no use for it. */
typedef struct Edits {
  Editor editor;
  Target *target;
  Reinitialiser *reinitialiser;
  Sources *sources;
  SourcePoints points;
} Edits;

static Status create_sources(Solver *solver) {
  const Case *problem = &solver->problem;
  Edits *edits = solver->edits;
  TRY(source_points_read(&solver->pool, solver->comm, shape_dimension(solver->domain.shape),
                         problem->source_count, problem->sources, &edits->points));
  if (edits->points.count > 0)
    TRY(require_homogeneity(edits->editor.on, "sources", "a point source",
                            "give a region with `inside`"));
  const SourcesSpec spec = {&edits->editor,
                            edits->points,
                            problem->source_count,
                            problem->sources,
                            {problem->adapt.tolerance, problem->adapt.max_levels}};
  return sources_create(&solver->pool, spec, &edits->sources);
}

static Status create_reinitialiser(Solver *solver) {
  const Case *problem = &solver->problem;
  Edits *edits = solver->edits;
  if (problem->reinitialise == REINITIALISE_ALWAYS && !case_is_second_order(problem))
    TRY(require_homogeneity(edits->editor.on, "reinitialise", "keeping phi a distance",
                            "choose start"));
  const ReinitialiserSpec spec = {&edits->editor, edits->target, problem->source_count == 0};
  return comm_agree(solver->comm, reinitialiser_create(&solver->pool, spec, &edits->reinitialiser));
}

static Status add_actions(Solver *solver) {
  const Edits *edits = solver->edits;
  Actions *actions = stepper_actions(solver->stepper);
  if (edits->reinitialiser && solver->problem.initial != EXPR_NONE)
    TRY(actions_add(actions, reinitialiser_start(edits->reinitialiser)));
  if (edits->sources) TRY(actions_add(actions, sources_action(edits->sources)));
  if (edits->target) TRY(actions_add(actions, target_action(edits->target)));
  if (solver->problem.reinitialise == REINITIALISE_ALWAYS)
    TRY(actions_add(actions, reinitialiser_upkeep(edits->reinitialiser)));
  return edits->target ? actions_add(actions, target_lookout(edits->target)) : STATUS_OK;
}

static Status allocate(Solver *solver) {
  ALLOCATE(&solver->pool, solver->edits, 1);
  return STATUS_OK;
}

Status edits_create(Solver *solver) {
  const Case *problem = &solver->problem;
  if (!problem->source_count && problem->target == EXPR_NONE && !problem->reinitialise)
    return STATUS_OK;
  TRY_ALL(solver->comm, allocate(solver));
  Edits *edits = solver->edits;
  TRY(editor_create(&solver->pool, solver->op, &edits->editor));
  if (problem->target != EXPR_NONE)
    TRY_ALL(solver->comm, target_create(&solver->pool, &edits->editor, &edits->target));
  if (problem->reinitialise) TRY(create_reinitialiser(solver));
  if (problem->source_count) TRY(create_sources(solver));
  return add_actions(solver);
}

Status edits_attach(Solver *solver) {
  Edits *edits = solver->edits;
  if (!edits) return STATUS_OK;
  TRY(editor_attach(&solver->mesh_pool, &edits->editor));
  if (edits->target) TRY(target_attach(&solver->mesh_pool, edits->target));
  return edits->sources ? sources_attach(&solver->mesh_pool, edits->sources) : STATUS_OK;
}

const Sources *edits_sources(const Solver *solver) {
  return solver->edits ? solver->edits->sources : NULL;
}

bool edits_keep_distance(const Solver *solver) {
  return solver->edits &&
         (solver->edits->points.count > 0 || solver->problem.reinitialise == REINITIALISE_ALWAYS);
}

uint64_t edits_fingerprint(const Solver *solver) {
  const SourcePoints points = solver->edits ? solver->edits->points : (SourcePoints){0};
  uint64_t hash = 0;
  for (int i = 0; i < points.count; i++) {
    const double row[] = {points.points[i].x, points.points[i].y, points.times[i]};
    hash = hash_bytes(hash, row, sizeof row);
  }
  return hash;
}
