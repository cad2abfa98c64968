/* expr_split_comparisons. */
#include "expr/algebra.h"
#include "expr/rewrite.h"

#include <math.h>

/* A sum of n terms with `abs` has 2^n parts. So a formula may take so many steps for each of its
 * nodes, and a comparison that needs more, or goes deeper, stays whole. */
enum { STEPS_PER_NODE = 16, DEEPEST = 4096 };

typedef struct {
  ExprGraph *graph;
  Operation comparison;
  int steps_left;
  Expr known;
  bool *kinked; /* [node], below `known`: sums and constant factors lead to min, max or abs */
} Splitter;

/* The number by which a node multiplies or divides its other operand, or else 0. */
static double factor_of(const ExprGraph *graph, ExprNode node) {
  double factor = 0;
  if (node.kind == OPERATION_MULTIPLY || node.kind == OPERATION_DIVIDE)
    expr_is_number(graph, node.operand[node.kind == OPERATION_DIVIDE], &factor);
  return isnormal(factor) ? factor : 0;
}

static bool is_kinked(Splitter *self, Expr formula) {
  for (bool *kinked = self->kinked; self->known <= formula; self->known++) {
    const ExprNode node = graph_node(self->graph, self->known);
    const int kind = node.kind;
    const bool passes_on = kind == OPERATION_ADD || kind == OPERATION_SUBTRACT ||
                           kind == OPERATION_NEGATE || factor_of(self->graph, node) != 0;
    kinked[self->known] = kind == OPERATION_MIN || kind == OPERATION_MAX || kind == OPERATION_ABS;
    for (int i = 0; i < 2 && passes_on && node.operand[i] != EXPR_NONE; i++)
      kinked[self->known] |= kinked[node.operand[i]];
  }
  return self->kinked[formula];
}

static Expr either(ExprGraph *graph, Expr a, Expr b) {
  return expr_apply(graph, OPERATION_SELECT, a, expr_number(graph, 1), b);
}

static Expr both(ExprGraph *graph, Expr a, Expr b) {
  return expr_apply(graph, OPERATION_SELECT, a, b, expr_number(graph, 0));
}

/* A product that is compared with 0 comes apart too, into the signs of its factors. */
static bool comes_apart(Splitter *self, Expr own, Expr other) {
  const ExprNode node = graph_node(self->graph, own);
  double value;
  if (is_kinked(self, own)) return true;
  return expr_is_number(self->graph, other, &value) && value == 0 &&
         (node.kind == OPERATION_NEGATE ||
          (node.kind == OPERATION_MULTIPLY && node.operand[0] != node.operand[1]));
}

/* Whether `own` is below `other`, or else above it. Gives EXPR_NONE if that takes too much. */
static Expr split(Splitter *self, Expr own, bool below, Expr other, int depth) {
  ExprGraph *graph = self->graph;
  if (own == EXPR_NONE || other == EXPR_NONE || depth++ > DEEPEST || --self->steps_left < 0 ||
      graph_size(graph) > GRAPH_NODE_LIMIT * 3 / 4)
    return EXPR_NONE;
  if (!comes_apart(self, own, other))
    return comes_apart(self, other, own)
               ? split(self, other, !below, own, depth)
               : expr_binary(graph, self->comparison, below ? own : other, below ? other : own);
  const ExprNode node = graph_node(graph, own);
  const Expr a = node.operand[0], b = node.operand[1];
  const double factor = factor_of(graph, node);
  switch (node.kind) {
  case OPERATION_NEGATE:
    return split(self, a, !below, expr_scale(graph, -1, other), depth);
  case OPERATION_ADD:
    return is_kinked(self, a) ? split(self, a, below, expr_subtract(graph, other, b), depth)
                              : split(self, b, below, expr_subtract(graph, other, a), depth);
  case OPERATION_SUBTRACT:
    return is_kinked(self, a) ? split(self, a, below, expr_add(graph, other, b), depth)
                              : split(self, b, !below, expr_subtract(graph, a, other), depth);
  case OPERATION_DIVIDE:
    return split(self, a, below == (factor > 0), expr_multiply(graph, other, b), depth);
  case OPERATION_MULTIPLY:
    if (factor != 0)
      return split(self, b, below == (factor > 0), expr_divide(graph, other, a), depth);
    break;
  default:
    break;
  }
  const bool product = node.kind == OPERATION_MULTIPLY;
  const Expr first = split(self, a, below, other, depth);
  const Expr second = split(self, node.kind == OPERATION_ABS ? expr_scale(graph, -1, a) : b,
                            below && !product, other, depth);
  if (!product)
    return ((node.kind == OPERATION_MIN) == below ? either : both)(graph, first, second);
  const Expr third = split(self, a, !below, other, depth);
  return either(graph, both(graph, first, second),
                both(graph, third, split(self, b, true, other, depth)));
}

static Expr split_node(Splitter *self, Expr formula) {
  const ExprNode node = graph_node(self->graph, formula);
  const Expr a = node.operand[0];
  self->comparison = node.kind == OPERATION_LESS_EQUAL ? OPERATION_LESS_EQUAL : OPERATION_LESS;
  if (node.kind == (int)self->comparison) return split(self, a, true, node.operand[1], 0);
  const Expr zero = expr_number(self->graph, 0);
  if (node.kind != OPERATION_SIGN || zero == EXPR_NONE || !comes_apart(self, a, zero))
    return formula;
  const Expr positive = split(self, a, false, zero, 0);
  return expr_subtract(self->graph, positive, split(self, a, true, zero, 0));
}

static Status prepare(Pool *pool, Expr formula, Splitter *self, Rewrite *rewrite) {
  if (formula == EXPR_NONE) return STATUS_INPUT;
  ALLOCATE(pool, self->kinked, GRAPH_NODE_LIMIT);
  return rewrite_begin(pool, self->graph, formula, rewrite);
}

Expr expr_split_comparisons(ExprGraph *graph, Expr formula) {
  SCRATCH(scratch);
  Splitter self = {.graph = graph};
  Rewrite rewrite;
  if (prepare(&scratch, formula, &self, &rewrite)) return EXPR_NONE;
  self.steps_left = STEPS_PER_NODE * rewrite.order.count;
  for (int i = 0; i < rewrite.order.count; i++) {
    const Expr node = rewrite.order.items[i], whole = rewrite_node(&rewrite, node);
    const Expr parts = whole == EXPR_NONE ? EXPR_NONE : split_node(&self, whole);
    rewrite.image[node] = parts == EXPR_NONE ? whole : parts;
  }
  return rewrite.image[formula];
}
