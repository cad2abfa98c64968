/* The names that every formula knows. */
#ifndef HJDG_EXPR_BUILTIN_H
#define HJDG_EXPR_BUILTIN_H

#include "base/suggestion.h"
#include "expr/expr.h"

enum { TWO_OR_MORE = -1 };

typedef struct {
  const char *name;
  int arguments; /* 0 for a variable or constant; TWO_OR_MORE are applied pair by pair */
  int code;      /* the Operation or Variable that `build` is given */
  Expr (*build)(ExprGraph *graph, int code, const Expr *arguments);
} Builtin;

/* NULL if there is none of that name. */
const Builtin *builtin_find(const char *name);

void builtin_suggest(Suggestion *suggestion);

/* The name that brings a variable other than a field into a formula. */
const char *builtin_variable_name(Variable wanted);

#endif
