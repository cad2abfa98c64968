/* expr_apply. Each rule looks a fixed distance into its operands, so none recurses deeply. Sums
 * keep the order that the user gave them; products are regrouped, which costs only a rounding. */
#include "expr/algebra.h"
#include "expr/graph.h"
#include "expr/operation.h"

#include <math.h>
#include <stdlib.h>

enum { LARGEST_EXPANDED_POWER = 16 };

/* What a value changes with. All but the last can be computed ahead of the loop over cells. */
typedef enum { LEVEL_NUMBER, LEVEL_TIME, LEVEL_PLACE, LEVEL_STATE, LEVEL_COUNT } Level;

static Level level_of(const ExprGraph *graph, Expr node) {
  const VariableSet variables = expr_variables(graph, node);
  if (!variables) return LEVEL_NUMBER;
  if (!(variables & ~(USES(VARIABLE_T) | USES(VARIABLE_GRADIENT_FLOOR)))) return LEVEL_TIME;
  return variables & ~USES_PLACE ? LEVEL_STATE : LEVEL_PLACE;
}

static bool equals(const ExprGraph *graph, Expr node, double wanted) {
  double value;
  return expr_is_number(graph, node, &value) && value == wanted;
}

/* Orders the operands by level, then by form: formulas that differ only in their numbers then give
 * the same code. */
static Expr commutative(ExprGraph *graph, Operation operation, Expr a, Expr b) {
  if (a == EXPR_NONE || b == EXPR_NONE) return EXPR_NONE;
  const ExprNode first = graph_node(graph, a), second = graph_node(graph, b);
  bool swap = first.form != second.form ? first.form > second.form : first.hash > second.hash;
  if (level_of(graph, a) != level_of(graph, b)) swap = level_of(graph, a) > level_of(graph, b);
  return graph_operation(graph, operation, swap ? b : a, swap ? a : b, EXPR_NONE);
}

/* Takes a negation off `node`, and says whether there was one. */
static bool strip_negation(const ExprGraph *graph, Expr *node) {
  const ExprNode negation = graph_node(graph, *node);
  if (negation.kind == OPERATION_NEGATE) *node = negation.operand[0];
  return negation.kind == OPERATION_NEGATE;
}

/* Takes a leading numerical factor off `node`, and returns it. */
static double strip_coefficient(const ExprGraph *graph, Expr *node) {
  const ExprNode product = graph_node(graph, *node);
  double coefficient = 1;
  if (product.kind == OPERATION_MULTIPLY && expr_is_number(graph, product.operand[0], &coefficient))
    *node = product.operand[1];
  return coefficient;
}

/* A number times at most one factor of each other level. */
typedef struct {
  double coefficient;
  Expr factor[LEVEL_COUNT];
} Product;

static Product split_product(const ExprGraph *graph, Expr node, Expr one) {
  Product product = {1, {one, one, one, one}};
  if (expr_is_number(graph, node, &product.coefficient)) return product;
  if (strip_negation(graph, &node)) product.coefficient = -1;
  product.coefficient *= strip_coefficient(graph, &node);
  for (Level level = LEVEL_TIME; level < LEVEL_STATE; level++) {
    const ExprNode top = graph_node(graph, node);
    if (top.kind != OPERATION_MULTIPLY || level_of(graph, top.operand[0]) != level ||
        level_of(graph, top.operand[1]) <= level)
      continue;
    product.factor[level] = top.operand[0];
    if (fabs(product.coefficient) == 1)
      product.coefficient *= strip_coefficient(graph, &product.factor[level]);
    node = top.operand[1];
  }
  product.factor[level_of(graph, node)] = node;
  return product;
}

static Expr plain_product(ExprGraph *graph, Expr a, Expr b) {
  if (equals(graph, a, 1)) return b;
  if (a == b && a != EXPR_NONE && graph_node(graph, a).kind == OPERATION_SQRT)
    return graph_node(graph, a).operand[0];
  return equals(graph, b, 1) ? a : commutative(graph, OPERATION_MULTIPLY, a, b);
}

/* The coefficient joins the factor of the lowest level, where it costs least. */
static Expr join_product(ExprGraph *graph, Product product) {
  const bool negate = product.coefficient == -1;
  Level lowest = LEVEL_TIME;
  while (lowest < LEVEL_STATE && equals(graph, product.factor[lowest], 1)) lowest++;
  if (!negate)
    product.factor[lowest] =
        plain_product(graph, expr_number(graph, product.coefficient), product.factor[lowest]);
  const Expr result =
      plain_product(graph, product.factor[LEVEL_TIME],
                    plain_product(graph, product.factor[LEVEL_PLACE], product.factor[LEVEL_STATE]));
  return negate ? graph_operation(graph, OPERATION_NEGATE, result, EXPR_NONE, EXPR_NONE) : result;
}

static Expr multiply(ExprGraph *graph, Expr a, Expr b) {
  if (equals(graph, a, 0) || equals(graph, b, 1)) return a;
  if (equals(graph, b, 0) || equals(graph, a, 1)) return b;
  const Expr one = expr_number(graph, 1);
  if (one == EXPR_NONE) return EXPR_NONE;
  Product product = split_product(graph, a, one);
  const Product other = split_product(graph, b, one);
  product.coefficient *= other.coefficient;
  if (!isnormal(product.coefficient)) return plain_product(graph, a, b);
  for (Level level = LEVEL_TIME; level < LEVEL_COUNT; level++)
    product.factor[level] = plain_product(graph, product.factor[level], other.factor[level]);
  return join_product(graph, product);
}

static Expr plain_sum(ExprGraph *graph, Expr a, Expr b, bool subtract) {
  return subtract ? graph_operation(graph, OPERATION_SUBTRACT, a, b, EXPR_NONE)
                  : commutative(graph, OPERATION_ADD, a, b);
}

/* a + b or a - b. A negation or a coefficient that both share is taken out. */
static Expr sum(ExprGraph *graph, Expr a, Expr b, bool subtract) {
  if (equals(graph, b, 0)) return a;
  if (equals(graph, a, 0)) return subtract ? expr_scale(graph, -1, b) : b;
  const bool a_negative = strip_negation(graph, &a);
  const bool b_negative = strip_negation(graph, &b) != subtract;
  double shared = a_negative && b_negative ? -1 : 1;
  if (a == b) return expr_scale(graph, a_negative == b_negative ? 2 * shared : 0, a);
  Expr bare_a = a, bare_b = b;
  const double coefficient = strip_coefficient(graph, &bare_a);
  if (coefficient == strip_coefficient(graph, &bare_b)) {
    shared *= coefficient;
    a = bare_a;
    b = bare_b;
  }
  const bool swap = a_negative && !b_negative;
  return expr_scale(graph, shared,
                    plain_sum(graph, swap ? b : a, swap ? a : b, a_negative != b_negative));
}

/* Multiplies by the reciprocal where that is exact or takes a division out of the hot loop.
 * Elsewhere the division stays, so that floor(x / 49) steps where it should. */
static Expr divide(ExprGraph *graph, Expr a, Expr b) {
  if (equals(graph, a, 0)) return a;
  bool by_reciprocal = level_of(graph, a) == LEVEL_STATE && level_of(graph, b) < LEVEL_STATE;
  double divisor;
  int exponent;
  if (expr_is_number(graph, b, &divisor))
    by_reciprocal =
        isnormal(1 / divisor) && (by_reciprocal || fabs(frexp(divisor, &exponent)) == 0.5);
  if (by_reciprocal) return expr_multiply(graph, a, expr_divide(graph, expr_number(graph, 1), b));
  const bool negative = strip_negation(graph, &a) != strip_negation(graph, &b);
  return expr_scale(graph, negative ? -1 : 1,
                    graph_operation(graph, OPERATION_DIVIDE, a, b, EXPR_NONE));
}

static Expr power(ExprGraph *graph, Expr base, Expr exponent) {
  double value;
  if (!expr_is_number(graph, exponent, &value) || fabs(value) > LARGEST_EXPANDED_POWER ||
      2 * value != floor(2 * value))
    return graph_operation(graph, OPERATION_POW, base, exponent, EXPR_NONE);
  const Expr one = expr_number(graph, 1);
  Expr result = value == floor(value) ? one : expr_unary(graph, OPERATION_SQRT, base);
  for (int rest = abs((int)value); rest; rest /= 2) {
    if (rest % 2) result = expr_multiply(graph, result, base);
    if (rest > 1) base = expr_square(graph, base);
  }
  return value < 0 ? expr_divide(graph, one, result) : result;
}

static Expr square_root(ExprGraph *graph, Expr a) {
  const ExprNode square = graph_node(graph, a);
  if (square.kind == OPERATION_MULTIPLY && square.operand[0] == square.operand[1])
    return expr_unary(graph, OPERATION_ABS, square.operand[0]);
  return graph_operation(graph, OPERATION_SQRT, a, EXPR_NONE, EXPR_NONE);
}

static Expr simplify(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c) {
  switch (operation) {
  case OPERATION_ADD:
  case OPERATION_SUBTRACT:
    return sum(graph, a, b, operation == OPERATION_SUBTRACT);
  case OPERATION_MULTIPLY:
    return multiply(graph, a, b);
  case OPERATION_NEGATE:
    return expr_scale(graph, -1, a);
  case OPERATION_DIVIDE:
    return divide(graph, a, b);
  case OPERATION_POW:
    return power(graph, a, b);
  case OPERATION_SQRT:
    return square_root(graph, a);
  case OPERATION_EQUAL:
    return commutative(graph, operation, a, b);
  case OPERATION_ABS:
  case OPERATION_COS:
  case OPERATION_COSH:
    strip_negation(graph, &a);
    break;
  case OPERATION_MIN:
  case OPERATION_MAX:
    if (a == b) return a;
    break;
  case OPERATION_SELECT:
    if (b == c || expr_is_number(graph, a, NULL)) return equals(graph, a, 0) ? c : b;
    break;
  default:
    break;
  }
  return graph_operation(graph, operation, a, b, c);
}

Expr expr_apply(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c) {
  const Expr operands[MAX_OPERANDS] = {a, b, c};
  double values[MAX_OPERANDS] = {0}, result = 0;
  bool constant = true;
  for (int i = 0; i < MAX_OPERANDS && i < operation_operands(operation); i++) {
    if (operands[i] == EXPR_NONE) return EXPR_NONE;
    if (!expr_is_number(graph, operands[i], &values[i])) constant = false;
  }
  if (!constant) return simplify(graph, operation, a, b, c);
  operation_run(operation, 1, &values[0], &values[1], &values[2], &result);
  return expr_number(graph, result);
}
