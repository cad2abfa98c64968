/* Formulas as a graph in which equal sub-expressions are one node. */
#ifndef HJDG_EXPR_EXPR_H
#define HJDG_EXPR_EXPR_H

#include "base/pool.h"
#include "base/types.h"

typedef struct ExprGraph ExprGraph;
typedef int32_t Expr; /* a node of a graph; operands come before the nodes that use them */
enum { EXPR_NONE = -1 };

/* Field number i of a case is the variable VARIABLE_FIELD + i. */
typedef enum {
  VARIABLE_PX,
  VARIABLE_PY,
  VARIABLE_PHI,
  VARIABLE_PXX,
  VARIABLE_PXY,
  VARIABLE_PYY,
  VARIABLE_GRADIENT_FLOOR, /* has no name: the size of gradient below which `curvature` is damped */
  VARIABLE_T,
  VARIABLE_X,
  VARIABLE_Y,
  VARIABLE_FIELD,
  VARIABLE_LIMIT = 64
} Variable;

typedef uint64_t VariableSet;
#define USES(variable) ((VariableSet)1 << (variable))
#define USES_GRADIENT (USES(VARIABLE_PX) | USES(VARIABLE_PY))
#define USES_HESSIAN (USES(VARIABLE_PXX) | USES(VARIABLE_PXY) | USES(VARIABLE_PYY))
#define USES_PLACE (~(USES(VARIABLE_X) - 1)) /* x, y and the fields */

/* X(NAME, name, operands). Comparisons give 1 or 0; `select` tests its first operand against 0.
 * `inverse` is 1/a, but 0 at a = 0: it keeps the derivative of sqrt(px^2 + py^2) finite.
 * `min(a, b)` is a < b ? a : b, and `max` likewise. `mod` has the sign of its second operand. */
/* clang-format off */
#define EXPR_OPERATIONS(X)                                                                         \
  X(ADD, add, 2) X(SUBTRACT, subtract, 2) X(MULTIPLY, multiply, 2) X(DIVIDE, divide, 2)            \
  X(NEGATE, negate, 1) X(INVERSE, inverse, 1) X(POW, pow, 2) X(SQRT, sqrt, 1) X(ABS, abs, 1)       \
  X(SIGN, sign, 1) X(MIN, min, 2) X(MAX, max, 2) X(FLOOR, floor, 1) X(MOD, mod, 2)                 \
  X(LESS, less, 2) X(LESS_EQUAL, less_equal, 2) X(EQUAL, equal, 2) X(SELECT, select, 3)            \
  X(EXP, exp, 1) X(LOG, log, 1) X(SIN, sin, 1) X(COS, cos, 1) X(TAN, tan, 1) X(ASIN, asin, 1)      \
  X(ACOS, acos, 1) X(ATAN, atan, 1) X(ATAN2, atan2, 2) X(SINH, sinh, 1) X(COSH, cosh, 1)           \
  X(TANH, tanh, 1) X(ASINH, asinh, 1) X(ACOSH, acosh, 1) X(ATANH, atanh, 1)
/* clang-format on */

#define EXPR_ENUMERATE(NAME, name, operands) OPERATION_##NAME,
typedef enum { EXPR_OPERATIONS(EXPR_ENUMERATE) OPERATION_COUNT } Operation;

Status expr_graph_create(Pool *pool, ExprGraph **graph);

/* Constructors simplify as they build. They return EXPR_NONE, with the message set, when the graph
 * outgrows its limit or the memory, and pass an EXPR_NONE operand on: check only the last result.
 * Operands that an operation does not take are ignored. */
Expr expr_number(ExprGraph *graph, double value);
Expr expr_variable(ExprGraph *graph, Variable variable);
Expr expr_apply(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c);
Expr expr_derivative(ExprGraph *graph, Expr formula, Variable variable);

/* `formula` with 0 in place of `variables`, and of any part that this makes infinite or NaN. */
Expr expr_without(ExprGraph *graph, Expr formula, VariableSet variables);

/* `formula` with its quotients that are 0/0 at zero gradient, such as px / hypot(px, py), taken at
 * a gradient that is off by a trifle. So they gain their limit along px = py, and lose nothing. */
Expr expr_extend_to_zero_gradient(ExprGraph *graph, Expr formula);

/* The same formula, with each comparison of a min, max or abs, or of a product with 0, written as
 * comparisons of its parts. So `0 < min(a, b)` becomes `0 < a` and `0 < b`, and no longer depends
 * on where a equals b. */
Expr expr_split_comparisons(ExprGraph *graph, Expr formula);

VariableSet expr_variables(const ExprGraph *graph, Expr formula);

/* Whether `formula` is a plain number, and if so which. */
bool expr_is_number(const ExprGraph *graph, Expr formula, double *value);

#endif
