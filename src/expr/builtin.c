#include "expr/builtin.h"

#include "expr/algebra.h"

#include <math.h>
#include <string.h>

static Expr operation(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_apply(graph, (Operation)code, arguments[0], arguments[1], arguments[2]);
}

static Expr variable(ExprGraph *graph, int code, const Expr *arguments) {
  (void)arguments;
  return expr_variable(graph, (Variable)code);
}

static Expr pi(ExprGraph *graph, int code, const Expr *arguments) {
  (void)code, (void)arguments;
  return expr_number(graph, M_PI);
}

static Expr root_of_squares(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_unary(
      graph, (Operation)code,
      expr_add(graph, expr_square(graph, arguments[0]), expr_square(graph, arguments[1])));
}

static Expr decimal_logarithm(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_divide(graph, operation(graph, code, arguments), expr_number(graph, M_LN10));
}

static Expr binary_logarithm(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_divide(graph, operation(graph, code, arguments), expr_number(graph, M_LN2));
}

static Expr reciprocal(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_divide(graph, expr_number(graph, 1), operation(graph, code, arguments));
}

static Expr cube_root(ExprGraph *graph, int code, const Expr *arguments) {
  const Expr size = expr_unary(graph, OPERATION_ABS, arguments[0]);
  return expr_multiply(graph, expr_unary(graph, OPERATION_SIGN, arguments[0]),
                       expr_binary(graph, (Operation)code, size, expr_number(graph, 1.0 / 3)));
}

static Expr ceiling(ExprGraph *graph, int code, const Expr *arguments) {
  return expr_scale(graph, -1,
                    expr_unary(graph, (Operation)code, expr_scale(graph, -1, arguments[0])));
}

/* (pxx py^2 - 2 px py pxy + pyy px^2 + f^2 (pxx + pyy) / 2) / (px^2 + py^2 + f^2)^(3/2) */
static Expr curvature(ExprGraph *graph, int code, const Expr *arguments) {
  const Expr damping = expr_square(graph, variable(graph, code, arguments));
  const Expr px = expr_variable(graph, VARIABLE_PX), py = expr_variable(graph, VARIABLE_PY);
  const Expr pxx = expr_variable(graph, VARIABLE_PXX), pyy = expr_variable(graph, VARIABLE_PYY);
  const Expr px2 = expr_square(graph, px), py2 = expr_square(graph, py);
  const Expr mixed =
      expr_multiply(graph, expr_multiply(graph, px, py), expr_variable(graph, VARIABLE_PXY));
  const Expr along = expr_subtract(
      graph, expr_add(graph, expr_multiply(graph, pxx, py2), expr_multiply(graph, pyy, px2)),
      expr_scale(graph, 2, mixed));
  const Expr across =
      expr_scale(graph, 0.5, expr_multiply(graph, damping, expr_add(graph, pxx, pyy)));
  const Expr norm =
      expr_unary(graph, OPERATION_SQRT, expr_add(graph, expr_add(graph, px2, py2), damping));
  const Expr inverse = expr_unary(graph, OPERATION_INVERSE, norm);
  /* One factor at a time, because the cube of the inverse overflows where the gradient is tiny. */
  Expr result = expr_add(graph, along, across);
  for (int i = 0; i < 3; i++) result = expr_multiply(graph, result, inverse);
  return result;
}

static const Builtin BUILTINS[] = {
    {"x", 0, VARIABLE_X, variable},
    {"y", 0, VARIABLE_Y, variable},
    {"t", 0, VARIABLE_T, variable},
    {"px", 0, VARIABLE_PX, variable},
    {"py", 0, VARIABLE_PY, variable},
    {"phi", 0, VARIABLE_PHI, variable},
    {"pxx", 0, VARIABLE_PXX, variable},
    {"pxy", 0, VARIABLE_PXY, variable},
    {"pyy", 0, VARIABLE_PYY, variable},
    {"curvature", 0, VARIABLE_GRADIENT_FLOOR, curvature},
    {"pi", 0, 0, pi},
    {"if", 3, OPERATION_SELECT, operation},
    {"min", TWO_OR_MORE, OPERATION_MIN, operation},
    {"max", TWO_OR_MORE, OPERATION_MAX, operation},
    {"abs", 1, OPERATION_ABS, operation},
    {"sign", 1, OPERATION_SIGN, operation},
    {"sqrt", 1, OPERATION_SQRT, operation},
    {"cbrt", 1, OPERATION_POW, cube_root},
    {"hypot", TWO_OR_MORE, OPERATION_SQRT, root_of_squares},
    {"pow", 2, OPERATION_POW, operation},
    {"exp", 1, OPERATION_EXP, operation},
    {"log", 1, OPERATION_LOG, operation},
    {"log2", 1, OPERATION_LOG, binary_logarithm},
    {"log10", 1, OPERATION_LOG, decimal_logarithm},
    {"mod", 2, OPERATION_MOD, operation},
    {"floor", 1, OPERATION_FLOOR, operation},
    {"ceil", 1, OPERATION_FLOOR, ceiling},
    {"sin", 1, OPERATION_SIN, operation},
    {"cos", 1, OPERATION_COS, operation},
    {"tan", 1, OPERATION_TAN, operation},
    {"csc", 1, OPERATION_SIN, reciprocal},
    {"sec", 1, OPERATION_COS, reciprocal},
    {"cot", 1, OPERATION_TAN, reciprocal},
    {"asin", 1, OPERATION_ASIN, operation},
    {"acos", 1, OPERATION_ACOS, operation},
    {"atan", 1, OPERATION_ATAN, operation},
    {"atan2", 2, OPERATION_ATAN2, operation},
    {"sinh", 1, OPERATION_SINH, operation},
    {"cosh", 1, OPERATION_COSH, operation},
    {"tanh", 1, OPERATION_TANH, operation},
    {"csch", 1, OPERATION_SINH, reciprocal},
    {"sech", 1, OPERATION_COSH, reciprocal},
    {"coth", 1, OPERATION_TANH, reciprocal},
    {"asinh", 1, OPERATION_ASINH, operation},
    {"acosh", 1, OPERATION_ACOSH, operation},
    {"atanh", 1, OPERATION_ATANH, operation},
};

/* The names that textbooks, NumPy and C have for the same functions. */
static const struct {
  const char *other, *usual;
} SYNONYMS[] = {
    {"ln", "log"},        {"sgn", "sign"},      {"fabs", "abs"},      {"fmin", "min"},
    {"fmax", "max"},      {"minimum", "min"},   {"maximum", "max"},   {"power", "pow"},
    {"where", "if"},      {"arcsin", "asin"},   {"arccos", "acos"},   {"arctan", "atan"},
    {"arctan2", "atan2"}, {"arcsinh", "asinh"}, {"arccosh", "acosh"}, {"arctanh", "atanh"}};

const Builtin *builtin_find(const char *name) {
  for (int i = 0; i < COUNT_OF(SYNONYMS); i++)
    if (!strcmp(SYNONYMS[i].other, name)) name = SYNONYMS[i].usual;
  for (int i = 0; i < COUNT_OF(BUILTINS); i++)
    if (!strcmp(BUILTINS[i].name, name)) return &BUILTINS[i];
  return NULL;
}

void builtin_suggest(Suggestion *suggestion) {
  for (int i = 0; i < COUNT_OF(BUILTINS); i++) suggestion_offer(suggestion, BUILTINS[i].name);
}

const char *builtin_variable_name(Variable wanted) {
  for (int i = 0; i < COUNT_OF(BUILTINS); i++)
    if (!BUILTINS[i].arguments && BUILTINS[i].code == (int)wanted) return BUILTINS[i].name;
  return "a field";
}
