/* What each operation computes. */
#ifndef HJDG_EXPR_OPERATION_H
#define HJDG_EXPR_OPERATION_H

#include "expr/expr.h"

int operation_operands(Operation operation);
const char *operation_name(Operation operation);

/* Applies it to `count` values. `result` overlaps no operand. */
void operation_run(Operation operation, size_t count, const double *a, const double *b,
                   const double *c, double *result);

#endif
