#include "case/combinations.h"

#include <string.h>

typedef struct {
  bool applies;
  const char *key, *reason;
} Refusal;

static Status refuse_first(const Case *problem, int count, const Refusal *refusals) {
  for (int i = 0; i < count; i++)
    if (refusals[i].applies)
      FAIL(STATUS_INPUT, "%s: %s", case_place(problem, refusals[i].key), refusals[i].reason);
  return STATUS_OK;
}

static bool uses(const Case *problem, Expr formula, VariableSet variables) {
  return formula != EXPR_NONE && expr_variables(problem->graph, formula) & variables;
}

static bool has_point_source(const Case *problem) {
  for (int i = 0; i < problem->source_count; i++)
    if (problem->sources[i].kind != SOURCE_INSIDE) return true;
  return false;
}

/* Sources, the target and reinitialisation, which set phi at the nodes of the cells. */
static Status check_edits(const Case *problem) {
  const char *const no_nodes = "degree 0 cannot hold a front within a cell; choose 1 or more";
  const bool flat = problem->degree == 0;
  const Refusal refusals[] = {{flat && problem->source_count, "sources", no_nodes},
                              {flat && problem->target != EXPR_NONE, "target", no_nodes},
                              {flat && problem->reinitialise, "reinitialise", no_nodes},
                              {flat && problem->output.gradient, "output.gradient",
                               "degree 0 has no gradient within a cell; choose 1 or more"},
                              {has_point_source(problem) && uses(problem, problem->hamiltonian,
                                                                 USES(VARIABLE_PHI) | USES_HESSIAN),
                               "sources",
                               "a point source needs a hamiltonian without phi and second "
                               "derivatives; give a region with `inside`"},
                              {problem->reinitialise == REINITIALISE_ALWAYS &&
                                   uses(problem, problem->hamiltonian, USES(VARIABLE_PHI)),
                               "reinitialise",
                               "the hamiltonian uses phi, so keeping phi a distance would change "
                               "the equation; choose start"}};
  return refuse_first(problem, COUNT_OF(refusals), refusals);
}

static bool boundary_moves(const Case *problem) {
  for (int i = 0; i < problem->boundary_count; i++)
    if (uses(problem, problem->boundaries[i].value, USES(VARIABLE_T))) return true;
  return false;
}

static Status check_steady(const Case *problem) {
  const char *const timed = "a steady case has no time; remove t from the formula";
  const VariableSet time = USES(VARIABLE_T);
  /* Newton's method on an interval takes t as 0. */
  const bool newton =
      case_is_second_order(problem) && !problem->mesh.file && problem->mesh.shape == SHAPE_SEGMENT;
  const Refusal refusals[] = {
      {problem->source_count, "sources",
       "a steady case takes none; for the time of travel from them choose `solve: arrival`"},
      {problem->output.paths != NULL, "output.paths",
       "a steady case has no arrival times; remove the key, or choose `solve: arrival`"},
      {problem->reinitialise, "reinitialise", "a steady case has no front to keep; remove the key"},
      {newton && problem->target != EXPR_NONE, "target",
       "a steady case with pxx on an interval takes none; write the hamiltonian as max(H, phi - "
       "target)"},
      {!newton && problem->steady_solver != STEADY_NEWTON, "steady_solver",
       "this is only for an equation with pxx on an interval; remove the key"},
      {!newton && uses(problem, problem->hamiltonian, time), "hamiltonian", timed},
      {!newton && boundary_moves(problem), "boundary", timed},
      {uses(problem, problem->obstacle, time), "obstacle", timed},
      {uses(problem, problem->target, time), "target", timed}};
  return refuse_first(problem, COUNT_OF(refusals), refusals);
}

static Status check_adapt(const Case *problem) {
  const bool evolves = problem->solve == SOLVE_EVOLUTION;
  const bool usual_scheme = !strcmp(problem->scheme, "roe") || !strcmp(problem->scheme, "ldg");
  const Refusal refusals[] = {
      {!problem->mesh.file && problem->mesh.shape == SHAPE_RECTANGLE, "adapt",
       "rectangles cannot be adapted; give the mesh `shape: triangle`"},
      {problem->steady, "adapt", "a steady case cannot be adapted; remove the key"},
      {case_is_second_order(problem), "adapt",
       "an equation with second derivatives cannot be adapted; remove the key"},
      {problem->degree == 0, "degree", "`adapt` needs degree 1 or more"},
      {evolves && !usual_scheme, "scheme", "`adapt` needs roe or ldg"},
      {evolves && problem->stabiliser != STABILISER_AUTO, "stabiliser", "`adapt` needs auto"},
      {evolves && problem->time_step > 0, "time_step",
       "with `adapt` the step follows the mesh; remove the key, and lower cfl for shorter steps"}};
  return refuse_first(problem, COUNT_OF(refusals), refusals);
}

Status check_combinations(const Case *problem) {
  if (problem->adapt.tolerance > 0) TRY(check_adapt(problem));
  if (problem->steady) TRY(check_steady(problem));
  if (problem->solve != SOLVE_ARRIVAL) return check_edits(problem);
  const Refusal moving = {
      uses(problem, problem->target, USES(VARIABLE_T)), "target",
      "`solve: arrival` needs a target that stands still; choose `solve: evolution`"};
  return refuse_first(problem, 1, &moving);
}
