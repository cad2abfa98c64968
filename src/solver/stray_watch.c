#include "solver/stray_watch.h"

#include "front/stray_fronts.h"
#include "parallel/agree.h"

/* A search covers the whole mesh, and misses nothing by coming late. */
enum { STEPS_PER_SEARCH = 128 };

typedef struct {
  Solver *solver;
  const Lagrange *lagrange;
  StrayFronts *strays; /* on the present mesh, from its first step */
  bool over;
} StrayWatch;

static bool may_start_fronts(const Case *problem) {
  const Equation equation = case_equation(problem);
  for (int i = 0; i < problem->boundary_count; i++)
    if (problem->boundaries[i].value != EXPR_NONE) return true;
  return problem->source_count > 0 || problem->target != EXPR_NONE || obstacle_moves(&equation);
}

static void forget_mesh(void *context) { ((StrayWatch *)context)->strays = NULL; }

static Status after_step(void *context, StepEvent *event) {
  StrayWatch *watch = context;
  Solver *solver = watch->solver;
  watch->over |= event->largest[MEASURE_SOURCE] > 0;
  if (watch->over) return STATUS_OK;
  if (!watch->strays) {
    TRY_ALL(solver->comm, pool_defer(&solver->mesh_pool, forget_mesh, watch));
    return stray_fronts_create(&solver->mesh_pool, watch->lagrange, &event->step.after,
                               &watch->strays);
  }
  if (!event->in_substeps) stray_fronts_observe(watch->strays, &event->step);
  const bool last = event->stop || event->step.end >= solver->problem.end_time;
  return last || event->progress->steps % STEPS_PER_SEARCH == 0
             ? stray_fronts_warn(watch->strays, &watch->over)
             : STATUS_OK;
}

static Status after_substep(void *context, const Step *substep) {
  const StrayWatch *watch = context;
  if (watch->strays && !watch->over) stray_fronts_observe(watch->strays, substep);
  return STATUS_OK;
}

static void undo(void *context) {
  const StrayWatch *watch = context;
  if (watch->strays) stray_fronts_forget_after(watch->strays, solver_time(watch->solver));
}

/* Under diffusion a front can move any distance in a step, and degree 0 is monotone. */
Status stray_watch_add(Solver *solver, const Lagrange *lagrange) {
  const Case *problem = &solver->problem;
  const bool follows_front =
      problem->output.front || problem->output.arrival || problem->stop.at_point;
  if (!follows_front || may_start_fronts(problem) || case_is_second_order(problem) ||
      case_is_trapezoidal(problem) || problem->degree == 0)
    return STATUS_OK;
  StrayWatch *watch;
  ALLOCATE(&solver->pool, watch, 1);
  *watch = (StrayWatch){.solver = solver, .lagrange = lagrange};
  return actions_add(stepper_actions(solver->stepper), (Action){.phase = PHASE_OBSERVE,
                                                                .context = watch,
                                                                .after_step = after_step,
                                                                .after_substep = after_substep,
                                                                .undo = undo});
}
