#include "case/equation.h"

Equation case_equation(const Case *problem) {
  return (Equation){.graph = problem->graph,
                    .hamiltonian = problem->hamiltonian,
                    .initial = problem->initial,
                    .obstacle = problem->obstacle,
                    .target = problem->target,
                    .has_sources = problem->source_count > 0,
                    .starts_as_distance = problem->reinitialise || problem->initial == EXPR_NONE,
                    .boundary_count = problem->boundary_count,
                    .boundaries = problem->boundaries,
                    .end_time = problem->end_time,
                    .document = problem->document};
}

const char *equation_place(const Equation *equation, const char *key) {
  return case_place(&(Case){.document = equation->document}, key);
}

static bool uses_time(const Equation *equation, Expr formula) {
  return formula != EXPR_NONE && expr_variables(equation->graph, formula) & USES(VARIABLE_T);
}

bool obstacle_moves(const Equation *equation) { return uses_time(equation, equation->obstacle); }
bool target_moves(const Equation *equation) { return uses_time(equation, equation->target); }

bool equation_is_driven(const Equation *equation) {
  for (int i = 0; i < equation->boundary_count; i++)
    if (uses_time(equation, equation->boundaries[i].value)) return true;
  return uses_time(equation, equation->hamiltonian) || obstacle_moves(equation) ||
         target_moves(equation);
}
