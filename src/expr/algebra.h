/* Short names for expr_apply, so that formulas built in C read as formulas. */
#ifndef HJDG_EXPR_ALGEBRA_H
#define HJDG_EXPR_ALGEBRA_H

#include "expr/expr.h"

static inline Expr expr_unary(ExprGraph *graph, Operation operation, Expr a) {
  return expr_apply(graph, operation, a, EXPR_NONE, EXPR_NONE);
}

static inline Expr expr_binary(ExprGraph *graph, Operation operation, Expr a, Expr b) {
  return expr_apply(graph, operation, a, b, EXPR_NONE);
}

static inline Expr expr_add(ExprGraph *graph, Expr a, Expr b) {
  return expr_binary(graph, OPERATION_ADD, a, b);
}

static inline Expr expr_subtract(ExprGraph *graph, Expr a, Expr b) {
  return expr_binary(graph, OPERATION_SUBTRACT, a, b);
}

static inline Expr expr_multiply(ExprGraph *graph, Expr a, Expr b) {
  return expr_binary(graph, OPERATION_MULTIPLY, a, b);
}

static inline Expr expr_divide(ExprGraph *graph, Expr a, Expr b) {
  return expr_binary(graph, OPERATION_DIVIDE, a, b);
}

static inline Expr expr_scale(ExprGraph *graph, double factor, Expr a) {
  return expr_multiply(graph, expr_number(graph, factor), a);
}

static inline Expr expr_square(ExprGraph *graph, Expr a) { return expr_multiply(graph, a, a); }

#endif
