/* What the tests of formulas, cases and data files share. */
#ifndef HJDG_TESTS_INPUT_CHECKS_H
#define HJDG_TESTS_INPUT_CHECKS_H

#include "checks.h"

#include "base/file.h"
#include "base/hash.h"
#include "expr/parse.h"
#include "expr/program.h"

static inline Bytes bytes_of(const char *text) { return (Bytes){(char *)text, strlen(text)}; }

static inline int random_below(uint64_t *seed, int count) {
  *seed = hash_word(*seed, 1);
  return (int)(*seed % (uint64_t)count);
}

static inline double random_between(uint64_t *seed, double low, double high) {
  return low + (high - low) * random_below(seed, INT32_MAX) / INT32_MAX;
}

static inline ExprGraph *new_graph(Pool *pool) {
  ExprGraph *graph = NULL;
  assert_ok(expr_graph_create(pool, &graph));
  return graph;
}

static inline Expr parsed(ExprGraph *graph, const char *text) {
  Expr formula = EXPR_NONE;
  assert_ok(expr_parse(&(Scope){.graph = graph}, text, &formula));
  return formula;
}

enum { TEST_VARIABLES = VARIABLE_FIELD + 4 };

typedef struct {
  double of[TEST_VARIABLES];
} Variables;

/* A program whose input i is variable i. */
static inline Program program_of(Pool *pool, ExprGraph *graph, ExprList outputs) {
  Expr inputs[TEST_VARIABLES];
  for (int i = 0; i < TEST_VARIABLES; i++) inputs[i] = expr_variable(graph, (Variable)i);
  Program program;
  const ProgramSpec spec = {.outputs = outputs, .inputs = {TEST_VARIABLES, inputs}};
  assert_ok(program_create(pool, graph, spec, &program));
  return program;
}

static inline double evaluate(ExprGraph *graph, Expr formula, Variables at) {
  SCRATCH(pool);
  const Program program = program_of(&pool, graph, (ExprList){1, &formula});
  const double *inputs[TEST_VARIABLES];
  for (int i = 0; i < TEST_VARIABLES; i++) inputs[i] = &at.of[i];
  double value = NAN;
  program_run(&program, 1, inputs, NULL, (double *[]){&value});
  return value;
}

#endif
