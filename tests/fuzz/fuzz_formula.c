/* Each line but the last defines a name: a, b, c and so on. The last is parsed, differentiated
 * twice, evaluated and emitted. */
#include "fuzz.h"

#include "expr/parse.h"
#include "expr/program.h"

#include <string.h>

static Status exercise(Pool *pool, ExprGraph *graph, Expr formula) {
  static const double value = 0.5;
  Expr variables[VARIABLE_FIELD];
  const double *inputs[VARIABLE_FIELD];
  for (Variable i = 0; i < VARIABLE_FIELD; i++) {
    variables[i] = expr_variable(graph, i);
    inputs[i] = &value;
  }
  const Expr slope = expr_derivative(graph, formula, VARIABLE_PX);
  const Expr outputs[] = {formula, slope, expr_derivative(graph, slope, VARIABLE_X)};
  const ProgramSpec spec = {.outputs = {COUNT_OF(outputs), outputs},
                            .inputs = {VARIABLE_FIELD, variables}};
  ExprList parts;
  Program program;
  TRY(expr_largest_parts(pool, graph, spec.outputs, USES_PLACE, true, &parts));
  TRY(program_create(pool, graph, spec, &program));
  double results[COUNT_OF(outputs)];
  program_run(&program, 1, inputs, NULL, (double *[]){&results[0], &results[1], &results[2]});
  char *source;
  return program_emit(pool, &program, "formula", &source);
}

static Status run(const uint8_t *data, size_t size) {
  static const char *const names[] = {"a", "b", "c", "d"};
  SCRATCH(pool);
  char *text;
  ALLOCATE(&pool, text, size + 1);
  memcpy(text, data, size);
  Definition definitions[COUNT_OF(names)];
  Scope scope = {.definitions = definitions};
  TRY(expr_graph_create(&pool, &scope.graph));
  for (; scope.count < COUNT_OF(names) && strchr(text, '\n'); scope.count++)
    definitions[scope.count] =
        (Definition){.name = names[scope.count], .text = strsep(&text, "\n")};
  const char *culprit;
  Expr formula;
  TRY(scope_resolve(&scope, &culprit));
  TRY(expr_parse(&scope, text, &formula));
  return exercise(&pool, scope.graph, formula);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  return fuzz_finish(run(data, size));
}
