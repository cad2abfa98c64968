/* The mathematical problem of a case, without its mesh, its method and its output. */
#ifndef HJDG_CASE_EQUATION_H
#define HJDG_CASE_EQUATION_H

#include "case/case.h"

/* A formula that was not given is EXPR_NONE. */
typedef struct {
  ExprGraph *graph;
  Expr hamiltonian, initial, obstacle, target;
  bool has_sources, starts_as_distance;
  int boundary_count;
  const CaseBoundary *boundaries;
  double end_time;
  struct CaseDocument *document;
} Equation;

/* Valid as long as the case's pool. */
Equation case_equation(const Case *problem);

/* As case_place. */
const char *equation_place(const Equation *equation, const char *key);

/* Whether there is one that changes with time. */
bool obstacle_moves(const Equation *equation);
bool target_moves(const Equation *equation);

/* Whether H, the boundary data, the obstacle or the target change with time. */
bool equation_is_driven(const Equation *equation);

#endif
