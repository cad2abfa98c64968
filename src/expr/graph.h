/* The nodes behind expr.h, for the files of this folder. */
#ifndef HJDG_EXPR_GRAPH_H
#define HJDG_EXPR_GRAPH_H

#include "expr/program.h"

enum { GRAPH_NODE_LIMIT = 100000, MAX_OPERANDS = 3 };
enum { NODE_NUMBER = OPERATION_COUNT, NODE_VARIABLE };

typedef struct {
  int kind;                   /* an Operation, NODE_NUMBER or NODE_VARIABLE */
  Expr operand[MAX_OPERANDS]; /* EXPR_NONE where there is none */
  double value;               /* of a number */
  VariableSet variables;
  uint64_t hash; /* of the formula, not of its place in the graph */
  uint64_t form; /* likewise, with all numbers alike */
} ExprNode;

/* By value, because nodes move as the graph grows. */
ExprNode graph_node(const ExprGraph *graph, Expr node);
int graph_size(const ExprGraph *graph);

/* The node for exactly this operation, without simplifying. Passes EXPR_NONE on. */
Expr graph_operation(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c);

/* Lists each node that `roots` reach once, after its operands, in an order that depends only on
 * the formulas. Does not look below a node that is marked in `stops`, which may be NULL. */
Status graph_walk(Pool *pool, const ExprGraph *graph, ExprList roots, const bool *stops,
                  ExprList *order);

#endif
