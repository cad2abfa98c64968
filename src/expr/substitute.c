#include "expr/algebra.h"
#include "expr/rewrite.h"

#include <math.h>

/* Lost in the rounding of any slope in use, and its cube is still a normal number. */
static const double NUDGE = 1e-100;

Status rewrite_begin(Pool *pool, ExprGraph *graph, Expr formula, Rewrite *rewrite) {
  rewrite->graph = graph;
  ALLOCATE(pool, rewrite->image, graph_size(graph));
  return graph_walk(pool, graph, (ExprList){1, &formula}, NULL, &rewrite->order);
}

Expr rewrite_node(const Rewrite *rewrite, Expr formula) {
  const ExprNode node = graph_node(rewrite->graph, formula);
  Expr operand[MAX_OPERANDS];
  bool changed = false;
  for (int i = 0; i < MAX_OPERANDS; i++) {
    operand[i] = node.operand[i] == EXPR_NONE ? EXPR_NONE : rewrite->image[node.operand[i]];
    changed = changed || operand[i] != node.operand[i];
  }
  if (!changed) return formula;
  return expr_apply(rewrite->graph, (Operation)node.kind, operand[0], operand[1], operand[2]);
}

/* Puts keep * v + offset for each of the variables v, and 0 for what that makes infinite or NaN. */
static void substitute(const Rewrite *rewrite, VariableSet variables, double keep, double offset) {
  ExprGraph *graph = rewrite->graph;
  for (int i = 0; i < rewrite->order.count; i++) {
    const Expr node = rewrite->order.items[i];
    Expr image = node;
    if (expr_variables(graph, node) & variables) {
      image = graph_node(graph, node).kind == NODE_VARIABLE
                  ? expr_add(graph, expr_scale(graph, keep, node), expr_number(graph, offset))
                  : rewrite_node(rewrite, node);
      double value;
      if (image != EXPR_NONE && expr_is_number(graph, image, &value) && !isfinite(value))
        image = expr_number(graph, 0);
    }
    rewrite->image[node] = image;
  }
}

Expr expr_without(ExprGraph *graph, Expr formula, VariableSet variables) {
  SCRATCH(scratch);
  Rewrite without;
  if (rewrite_begin(&scratch, graph, formula, &without)) return EXPR_NONE;
  substitute(&without, variables, 0, 0);
  return without.image[formula];
}

static bool becomes_zero(const Rewrite *rewrite, Expr formula) {
  const Expr image = rewrite->image[formula];
  double value;
  return image != EXPR_NONE && expr_is_number(rewrite->graph, image, &value) && value == 0;
}

static bool becomes_zero_over_zero(const Rewrite *rewrite, Expr formula) {
  const ExprNode node = graph_node(rewrite->graph, formula);
  return node.kind == OPERATION_DIVIDE && becomes_zero(rewrite, node.operand[0]) &&
         becomes_zero(rewrite, node.operand[1]);
}

Expr expr_extend_to_zero_gradient(ExprGraph *graph, Expr formula) {
  SCRATCH(scratch);
  Rewrite flat, nudged, extended;
  if (rewrite_begin(&scratch, graph, formula, &flat) ||
      rewrite_begin(&scratch, graph, formula, &nudged) ||
      rewrite_begin(&scratch, graph, formula, &extended))
    return EXPR_NONE;
  substitute(&flat, USES_GRADIENT, 0, 0);
  bool needed = false;
  for (int i = 0; i < flat.order.count; i++)
    needed = needed || becomes_zero_over_zero(&flat, flat.order.items[i]);
  if (!needed) return formula;

  substitute(&nudged, USES_GRADIENT, 1, NUDGE);
  for (int i = 0; i < extended.order.count; i++) {
    const Expr node = extended.order.items[i];
    extended.image[node] =
        becomes_zero_over_zero(&flat, node) ? nudged.image[node] : rewrite_node(&extended, node);
  }
  return extended.image[formula];
}
