/* What the tests of formulas, cases and data files share. */
#ifndef HJDG_TESTS_INPUT_CHECKS_H
#define HJDG_TESTS_INPUT_CHECKS_H

#include "base/file.h"
#include "base/hash.h"
#include "expr/parse.h"
#include "expr/program.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

/* cmocka leaves a failed test by a jump, which the abort tells the static analyser. */
#define STOP(...)                                                                                  \
  do {                                                                                             \
    fail_msg(__VA_ARGS__);                                                                         \
    abort();                                                                                       \
  } while (0)

static inline void expect_ok(Status status) {
  if (status != STATUS_OK) STOP("refused: %s", status_message());
}

static inline void expect_refusal(Status status, const char *part) {
  if (status != STATUS_INPUT) STOP("status %d instead of a refusal with: %s", status, part);
  if (!strstr(status_message(), part)) STOP("%s\nlacks: %s", status_message(), part);
}

static inline void expect_near(double value, double wanted, double tolerance, const char *what) {
  if (!(fabs(value - wanted) <= tolerance * (1 + fabs(wanted))))
    STOP("%s: %.17g instead of %.17g", what, value, wanted);
}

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
  expect_ok(expr_graph_create(pool, &graph));
  return graph;
}

static inline Expr parsed(ExprGraph *graph, const char *text) {
  Expr formula = EXPR_NONE;
  expect_ok(expr_parse(&(Scope){.graph = graph}, text, &formula));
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
  expect_ok(program_create(pool, graph, spec, &program));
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
