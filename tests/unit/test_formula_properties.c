/* Seeded random formulas: simplification, derivatives, batches and emitted C. */
#include "input_checks.h"

#include "base/process.h"
#include "expr/graph.h"
#include "expr/operation.h"

#include <dlfcn.h>
#include <stdio.h>
#include <unistd.h>

static const Variable VARIABLES[] = {VARIABLE_PX, VARIABLE_PY, VARIABLE_T, VARIABLE_X, VARIABLE_Y};

typedef Expr Constructor(ExprGraph *graph, Operation operation, Expr a, Expr b, Expr c);

/* Favours arithmetic, where most of the simplifier's rules lie. */
static Expr random_formula(ExprGraph *graph, Constructor *apply, uint64_t *seed, int depth) {
  static const double numbers[] = {0, 1, -1, 2, -2, 0.5, 3, 1.5, 0.3};
  if (!depth || !random_below(seed, 8))
    return random_below(seed, 3)
               ? expr_variable(graph, VARIABLES[random_below(seed, COUNT_OF(VARIABLES))])
               : expr_number(graph, numbers[random_below(seed, COUNT_OF(numbers))]);
  const int choices = random_below(seed, 2) ? OPERATION_COUNT : OPERATION_NEGATE + 1;
  const Operation operation = (Operation)random_below(seed, choices);
  Expr operands[MAX_OPERANDS] = {0};
  for (int i = 0; i < operation_operands(operation); i++)
    operands[i] = random_formula(graph, apply, seed, depth - 1);
  return apply(graph, operation, operands[0], operands[1], operands[2]);
}

static Variables random_point(uint64_t *seed) {
  Variables at;
  for (int i = 0; i < TEST_VARIABLES; i++) at.of[i] = random_between(seed, -2, 2);
  return at;
}

/* Whether every step of the formula is moderate and not at a jump, so that rounding stays small.
 * A zero inside may be a cancellation, whose sign or remainder a later step would magnify. */
static bool is_tame(ExprGraph *graph, Expr formula, Variables at) {
  SCRATCH(pool);
  ExprList nodes;
  assert_ok(graph_walk(&pool, graph, (ExprList){1, &formula}, NULL, &nodes));
  for (int i = 0; i < nodes.count; i++) {
    const ExprNode node = graph_node(graph, nodes.items[i]);
    const double size = fabs(evaluate(graph, nodes.items[i], at));
    if (!(size < 1e3)) return false;
    if (node.kind != OPERATION_ATAN2 && node.kind != OPERATION_MOD) continue;
    const double first = evaluate(graph, node.operand[0], at);
    const double ratio = first / evaluate(graph, node.operand[1], at);
    if (first == 0 || fabs(ratio - round(ratio)) < 1e-9) return false;
  }
  return true;
}

static void simplifying_keeps_the_value(void **state) {
  (void)state;
  int compared = 0;
  for (uint64_t trial = 0; trial < 5000; trial++) {
    SCRATCH(pool);
    ExprGraph *graph = new_graph(&pool);
    uint64_t seed = trial, same_seed = trial;
    const Expr literal = random_formula(graph, graph_operation, &seed, 4);
    const Expr simplified = random_formula(graph, expr_apply, &same_seed, 4);
    const Variables at = random_point(&seed);
    if (!is_tame(graph, literal, at)) continue;
    assert_close(evaluate(graph, simplified, at), evaluate(graph, literal, at), 1e-10,
                 "simplified");
    compared++;
  }
  assert_in_range(compared, 2000, 5000);
}

static Expr random_kinked_formula(ExprGraph *graph, uint64_t *seed, int depth) {
  static const Operation operations[] = {OPERATION_ADD,    OPERATION_SUBTRACT, OPERATION_MULTIPLY,
                                         OPERATION_DIVIDE, OPERATION_NEGATE,   OPERATION_ABS,
                                         OPERATION_MIN,    OPERATION_MAX};
  if (!depth || !random_below(seed, 5))
    return random_below(seed, 2) ? expr_variable(graph, VARIABLES[random_below(seed, 5)])
                                 : expr_number(graph, random_between(seed, -2, 2));
  const Operation operation = operations[random_below(seed, COUNT_OF(operations))];
  const Expr a = random_kinked_formula(graph, seed, depth - 1);
  return expr_apply(graph, operation, a, random_kinked_formula(graph, seed, depth - 1), EXPR_NONE);
}

static void split_comparisons_keep_their_value(void **state) {
  static const Operation comparisons[] = {OPERATION_LESS, OPERATION_LESS_EQUAL, OPERATION_SIGN};
  (void)state;
  int changed = 0;
  for (uint64_t trial = 0; trial < 3000; trial++) {
    SCRATCH(pool);
    ExprGraph *graph = new_graph(&pool);
    uint64_t seed = trial;
    const Expr a = random_kinked_formula(graph, &seed, 3);
    const Expr b = trial % 2 ? expr_number(graph, 0) : random_kinked_formula(graph, &seed, 2);
    const Expr whole = expr_apply(graph, comparisons[trial % 3], a, b, EXPR_NONE);
    const Variables at = random_point(&seed);
    const double left = evaluate(graph, a, at);
    if (!is_tame(graph, whole, at) || fabs(left) < 1e-9 ||
        fabs(left - evaluate(graph, b, at)) < 1e-9)
      continue;
    const Expr split = expr_split_comparisons(graph, whole);
    assert_close(evaluate(graph, split, at), evaluate(graph, whole, at), 0, "split");
    changed += split != whole;
  }
  assert_in_range(changed, 1000, 3000);
}

/* Compares with a central difference, unless a kink or a pole shows in the one-sided ones. */
static bool check_slope(ExprGraph *graph, Expr formula, Variable variable, Variables at) {
  static const double step = 1e-6;
  if (!(expr_variables(graph, formula) & USES(variable)) || !is_tame(graph, formula, at))
    return false;
  Variables left = at, right = at;
  left.of[variable] -= step;
  right.of[variable] += step;
  const double middle = evaluate(graph, formula, at);
  const double backward = (middle - evaluate(graph, formula, left)) / step;
  const double forward = (evaluate(graph, formula, right) - middle) / step;
  if (!(fabs(forward - backward) < 1e-4)) return false;
  assert_close(evaluate(graph, expr_derivative(graph, formula, variable), at),
               (forward + backward) / 2, 1e-5, "derivative");
  return true;
}

static void derivatives_match_differences(void **state) {
  (void)state;
  int first = 0, second = 0;
  for (uint64_t trial = 0; trial < 5000; trial++) {
    SCRATCH(pool);
    ExprGraph *graph = new_graph(&pool);
    uint64_t seed = trial;
    const Expr formula = random_formula(graph, expr_apply, &seed, 4);
    const Variables at = random_point(&seed);
    const Variable other = VARIABLES[random_below(&seed, COUNT_OF(VARIABLES))];
    first += check_slope(graph, formula, VARIABLE_PX, at);
    second += check_slope(graph, expr_derivative(graph, formula, VARIABLE_PX), other, at);
  }
  assert_in_range(first, 800, 5000);
  assert_in_range(second, 200, 5000);
}

/* The emitted code's vocabulary on one lane, written from the contract in expr.h. */
static const char PRELUDE[] =
    "#include <math.h>\n"
    "typedef double Vector;\n"
    "#define F(name, value) static double vector_##name(double a) { return value; }\n"
    "#define G(name, value) static double vector_##name(double a, double b) { return value; }\n"
    "#define M(name) F(name, name(a))\n"
    "F(splat, a) F(negate, -a) F(inverse, a == 0 ? 0 : 1 / a) F(abs, fabs(a))\n"
    "F(sign, (a > 0) - (a < 0)) G(add, a + b) G(subtract, a - b) G(multiply, a * b)\n"
    "G(divide, a / b) G(pow, pow(a, b)) G(min, a < b ? a : b) G(max, a > b ? a : b)\n"
    "G(mod, a - b * floor(a / b)) G(less, a < b) G(less_equal, a <= b) G(equal, a == b)\n"
    "G(atan2, atan2(a, b)) M(sqrt) M(floor) M(exp) M(log) M(sin) M(cos) M(tan) M(asin) M(acos)\n"
    "M(atan) M(sinh) M(cosh) M(tanh) M(asinh) M(acosh) M(atanh)\n"
    "static double vector_select(double a, double b, double c) { return a != 0 ? b : c; }\n";

typedef void Compiled(const double *input, const double *uniform, double *output);

static void close_library(void *library) { dlclose(library); }

static Compiled *compile(Pool *pool, const Program *program) {
  char folder[] = P_tmpdir "/hjdg-emit-XXXXXX", *function, *source, *source_path, *library_path;
  assert_non_null(mkdtemp(folder));
  assert_ok(program_emit(pool, program, "formulas", &function));
  assert_ok(pool_format(pool, &source, "%s%s void *const entry = formulas;\n", PRELUDE, function));
  assert_ok(pool_format(pool, &source_path, "%s/formulas.c", folder));
  assert_ok(pool_format(pool, &library_path, "%s/formulas.so", folder));
  assert_ok(file_replace(source_path, source, strlen(source)));
  const char *const command[] = {
      "cc", "-shared", "-fPIC", "-ffp-contract=off", source_path, "-o", library_path, "-lm", NULL};
  Bytes output;
  int exit_code;
  assert_ok(process_run(pool, command, &output, &exit_code));
  void *library = dlopen(library_path, RTLD_NOW);
  unlink(source_path);
  unlink(library_path);
  rmdir(folder);
  if (exit_code || !library) STOP("cannot compile: %s", output.data);
  assert_ok(pool_defer(pool, close_library, library));
  return *(Compiled **)dlsym(library, "entry");
}

/* The batch spans several chunks and ends within one, while compiled code sees single points. */
static void emitted_c_matches_the_evaluator(void **state) {
  enum { FORMULAS = 400, POINTS = 301, INPUTS = 4 };
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  uint64_t seed = 1;
  static double given[INPUTS][POINTS], results[FORMULAS][POINTS];
  Expr formulas[FORMULAS];
  double *outputs[FORMULAS];
  for (int i = 0; i < FORMULAS; i++) {
    formulas[i] = i % 2 ? expr_derivative(graph, formulas[i - 1], VARIABLE_PX)
                        : random_formula(graph, expr_apply, &seed, 4);
    outputs[i] = results[i];
  }
  const Expr inputs[INPUTS] = {parsed(graph, "px"), parsed(graph, "py"), parsed(graph, "x"),
                               parsed(graph, "y")};
  const Expr uniforms[] = {parsed(graph, "t"), parsed(graph, "1.5")};
  const double uniform_values[] = {0.7, 1.25};
  Program program;
  assert_ok(program_create(&pool, graph,
                           (ProgramSpec){{FORMULAS, formulas}, {INPUTS, inputs}, {2, uniforms}},
                           &program));
  for (int k = 0; k < INPUTS; k++)
    for (int point = 1; point < POINTS; point++) given[k][point] = random_between(&seed, -2, 2);
  program_run(&program, POINTS, (const double *[]){given[0], given[1], given[2], given[3]},
              uniform_values, outputs);
  Compiled *compiled = compile(&pool, &program);
  for (int point = 0; point < POINTS; point++) {
    double values[FORMULAS];
    compiled((double[]){given[0][point], given[1][point], given[2][point], given[3][point]},
             uniform_values, values);
    for (int i = 0; i < FORMULAS; i++)
      if (values[i] != results[i][point] && !(isnan(values[i]) && isnan(results[i][point])))
        STOP("formula %d: %.17g compiled, %.17g evaluated", i, values[i], results[i][point]);
  }
}

static char *emitted(Pool *pool, ExprGraph *graph, uint64_t seed) {
  const Expr formula = random_formula(graph, expr_apply, &seed, 5);
  const Expr outputs[] = {formula, expr_derivative(graph, formula, VARIABLE_PX)};
  const Program program = program_of(pool, graph, (ExprList){2, outputs});
  char *source = NULL;
  assert_ok(program_emit(pool, &program, "formula", &source));
  return source;
}

static void code_does_not_depend_on_what_else_the_graph_holds(void **state) {
  (void)state;
  SCRATCH(pool);
  ExprGraph *crowded = new_graph(&pool);
  for (uint64_t seed = 0; seed < 100; seed++)
    assert_string_equal(emitted(&pool, crowded, seed), emitted(&pool, new_graph(&pool), seed));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(simplifying_keeps_the_value),
      cmocka_unit_test(split_comparisons_keep_their_value),
      cmocka_unit_test(derivatives_match_differences),
      cmocka_unit_test(emitted_c_matches_the_evaluator),
      cmocka_unit_test(code_does_not_depend_on_what_else_the_graph_holds)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
