/* Formulas from text. docs/formulas.md describes the language. */
#ifndef HJDG_EXPR_PARSE_H
#define HJDG_EXPR_PARSE_H

#include "expr/expr.h"
#include "expr/token.h"

enum { FORMULA_DEPTH_LIMIT = 200 };

/* A name of the user's. Either `text` is its formula, or it is NULL and `value` is given. */
typedef struct {
  const char *name, *text;
  Expr value;
  bool used; /* by a formula that has been parsed */
} Definition;

/* With only `graph` set, formulas know the built-in names alone. */
typedef struct {
  ExprGraph *graph;
  int count;
  Definition *definitions;
} Scope;

/* Sorts the definitions and parses their texts, which may use each other in any order.
 * On failure `*culprit` is the name of the one at fault. */
Status scope_resolve(Scope *scope, const char **culprit);

/* NULL if the scope does not define `name`. */
Definition *scope_find(const Scope *scope, const char *name);

/* The definition that a name in a formula stands for, which is then used; or NULL. A function keeps
 * its meaning before a bracket, so that a field may be called `floor`. */
Definition *scope_use(const Scope *scope, const Token *name);

/* A failure's message starts with the column. */
Status expr_parse(const Scope *scope, const char *text, Expr *formula);

#endif
