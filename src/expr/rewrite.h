/* Builds a formula anew from the images of its nodes; for the files of this folder. */
#ifndef HJDG_EXPR_REWRITE_H
#define HJDG_EXPR_REWRITE_H

#include "expr/graph.h"

/* The nodes of a formula, operands first, and what stands for each. */
typedef struct {
  ExprGraph *graph;
  ExprList order;
  Expr *image;
} Rewrite;

Status rewrite_begin(Pool *pool, ExprGraph *graph, Expr formula, Rewrite *rewrite);

/* The operation `formula`, on the images of its operands. */
Expr rewrite_node(const Rewrite *rewrite, Expr formula);

#endif
