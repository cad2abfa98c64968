/* Symbolic derivatives. Where a formula is finite but its slope is not, as sqrt(u) at u = 0, the
 * derivative is 0: a flat region of phi must not give NaN. */
#include "expr/algebra.h"
#include "expr/graph.h"

/* a / b, but 0 at b = 0. Unlike a product with the inverse, it survives a subnormal b. */
static Expr guarded_quotient(ExprGraph *graph, Expr a, Expr b) {
  return expr_apply(graph, OPERATION_SELECT, b, expr_divide(graph, a, b), expr_number(graph, 0));
}

static Expr inverse_root(ExprGraph *graph, Expr a) {
  return expr_unary(graph, OPERATION_INVERSE, expr_unary(graph, OPERATION_SQRT, a));
}

/* f'(a), where `value` is f(a). */
static Expr slope(ExprGraph *graph, Operation function, Expr a, Expr value) {
  const Expr one = expr_number(graph, 1);
  switch (function) {
  case OPERATION_NEGATE:
    return expr_number(graph, -1);
  case OPERATION_SQRT:
    return expr_scale(graph, 0.5, expr_unary(graph, OPERATION_INVERSE, value));
  case OPERATION_ABS:
    return expr_unary(graph, OPERATION_SIGN, a);
  case OPERATION_EXP:
    return value;
  case OPERATION_SIN:
    return expr_unary(graph, OPERATION_COS, a);
  case OPERATION_COS:
    return expr_scale(graph, -1, expr_unary(graph, OPERATION_SIN, a));
  case OPERATION_TAN:
    return expr_add(graph, one, expr_square(graph, value));
  case OPERATION_ASIN:
  case OPERATION_ACOS:
    return expr_scale(graph, function == OPERATION_ASIN ? 1 : -1,
                      inverse_root(graph, expr_subtract(graph, one, expr_square(graph, a))));
  case OPERATION_ATAN:
    return expr_divide(graph, one, expr_add(graph, one, expr_square(graph, a)));
  case OPERATION_SINH:
    return expr_unary(graph, OPERATION_COSH, a);
  case OPERATION_COSH:
    return expr_unary(graph, OPERATION_SINH, a);
  case OPERATION_TANH:
    return expr_subtract(graph, one, expr_square(graph, value));
  case OPERATION_ASINH:
    return inverse_root(graph, expr_add(graph, expr_square(graph, a), one));
  case OPERATION_ACOSH:
    return inverse_root(graph, expr_subtract(graph, expr_square(graph, a), one));
  case OPERATION_ATANH:
    return expr_divide(graph, one, expr_subtract(graph, one, expr_square(graph, a)));
  default: /* sign, floor and the comparisons are steps */
    return expr_number(graph, 0);
  }
}

static Expr power_rule(ExprGraph *graph, Expr value, Expr a, Expr b, Expr da, Expr db) {
  const Expr by_base =
      expr_multiply(graph, expr_multiply(graph, b, da), guarded_quotient(graph, value, a));
  const Expr by_exponent =
      expr_multiply(graph, db, expr_multiply(graph, value, expr_unary(graph, OPERATION_LOG, a)));
  return expr_add(graph, by_base,
                  expr_apply(graph, OPERATION_SELECT, a, by_exponent, expr_number(graph, 0)));
}

/* The derivative of the operation `value`, given those of its operands. */
static Expr chain_rule(ExprGraph *graph, Expr value, const Expr *derivatives) {
  const ExprNode node = graph_node(graph, value);
  const Operation operation = (Operation)node.kind;
  const Expr a = node.operand[0], b = node.operand[1];
  const Expr da = derivatives[a], db = b == EXPR_NONE ? EXPR_NONE : derivatives[b];
  switch (operation) {
  case OPERATION_ADD:
  case OPERATION_SUBTRACT:
    return expr_binary(graph, operation, da, db);
  case OPERATION_MULTIPLY:
    return expr_add(graph, expr_multiply(graph, da, b), expr_multiply(graph, a, db));
  case OPERATION_DIVIDE:
    return expr_divide(graph, expr_subtract(graph, da, expr_multiply(graph, value, db)), b);
  case OPERATION_INVERSE:
    return expr_scale(graph, -1, expr_multiply(graph, expr_multiply(graph, da, value), value));
  case OPERATION_LOG:
    return guarded_quotient(graph, da, a);
  case OPERATION_POW:
    return power_rule(graph, value, a, b, da, db);
  case OPERATION_MIN:
    return expr_apply(graph, OPERATION_SELECT, expr_binary(graph, OPERATION_LESS, a, b), da, db);
  case OPERATION_MAX:
    return expr_apply(graph, OPERATION_SELECT, expr_binary(graph, OPERATION_LESS, b, a), da, db);
  case OPERATION_SELECT:
    return expr_apply(graph, operation, a, db, derivatives[node.operand[2]]);
  case OPERATION_MOD:
    return expr_subtract(
        graph, da,
        expr_multiply(graph, db, expr_unary(graph, OPERATION_FLOOR, expr_divide(graph, a, b))));
  case OPERATION_ATAN2:
    return guarded_quotient(
        graph, expr_subtract(graph, expr_multiply(graph, b, da), expr_multiply(graph, a, db)),
        expr_add(graph, expr_square(graph, a), expr_square(graph, b)));
  default:
    return expr_multiply(graph, slope(graph, operation, a, value), da);
  }
}

Expr expr_derivative(ExprGraph *graph, Expr formula, Variable variable) {
  SCRATCH(scratch);
  ExprList order;
  Expr *derivatives = pool_allocate(&scratch, graph_size(graph), sizeof *derivatives);
  if (!derivatives || graph_walk(&scratch, graph, (ExprList){1, &formula}, NULL, &order))
    return EXPR_NONE;
  for (int i = 0; i < order.count; i++) {
    const Expr node = order.items[i];
    const bool varies = expr_variables(graph, node) & USES(variable);
    derivatives[node] = varies && graph_node(graph, node).kind != NODE_VARIABLE
                            ? chain_rule(graph, node, derivatives)
                            : expr_number(graph, varies);
    if (derivatives[node] == EXPR_NONE) return EXPR_NONE;
  }
  return derivatives[formula];
}
