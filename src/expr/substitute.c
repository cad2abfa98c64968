#include "expr/graph.h"

#include <math.h>

static Expr rebuild(ExprGraph *graph, Expr formula, VariableSet variables, const Expr *rebuilt) {
  const ExprNode node = graph_node(graph, formula);
  if (!(node.variables & variables)) return formula;
  if (node.kind == NODE_VARIABLE) return expr_number(graph, 0);
  Expr operand[MAX_OPERANDS];
  for (int i = 0; i < MAX_OPERANDS; i++)
    operand[i] = node.operand[i] == EXPR_NONE ? EXPR_NONE : rebuilt[node.operand[i]];
  const Expr result = expr_apply(graph, (Operation)node.kind, operand[0], operand[1], operand[2]);
  double value;
  if (result != EXPR_NONE && expr_is_number(graph, result, &value) && !isfinite(value))
    return expr_number(graph, 0);
  return result;
}

Expr expr_without(ExprGraph *graph, Expr formula, VariableSet variables) {
  SCRATCH(scratch);
  ExprList order;
  Expr *rebuilt = pool_allocate(&scratch, graph_size(graph), sizeof *rebuilt);
  if (!rebuilt || graph_walk(&scratch, graph, (ExprList){1, &formula}, NULL, &order))
    return EXPR_NONE;
  for (int i = 0; i < order.count; i++) {
    const Expr node = order.items[i];
    rebuilt[node] = rebuild(graph, node, variables, rebuilt);
    if (rebuilt[node] == EXPR_NONE) return EXPR_NONE;
  }
  return rebuilt[formula];
}
