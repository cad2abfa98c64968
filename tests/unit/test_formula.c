/* The language of formulas, and the economy of the programs made from them. */
#include "input_checks.h"

static const Variables SAMPLE = {
    {[VARIABLE_X] = 3, [VARIABLE_Y] = -4, [VARIABLE_T] = 0.5, [VARIABLE_PX] = 2}};

typedef struct {
  const char *text;
  double value; /* at SAMPLE */
} Example;

static void expect_values(const Example *examples, int count) {
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  for (int i = 0; i < count; i++)
    assert_close(evaluate(graph, parsed(graph, examples[i].text), SAMPLE), examples[i].value, 1e-15,
                 examples[i].text);
}

static void formulas_have_their_usual_meaning(void **state) {
  static const Example cases[] = {
      {"-x^2", -9},
      {"2^x^2", 512},
      {"2**-x*4", 0.5},
      {"1/2", 0.5},
      {"x - y - t", 6.5},
      {"x / px / t", 3},
      {"x - -y + +1", 0},
      {"1.5e1 + .5 + 2. + 1E-1", 17.6},
      {"hypot(x, y, 12)", 13},
      {"min(x, y, t) + 10*max(y, t, x, px)", 26},
      {"mod(y, x) + 10*mod(x, y)", -8},
      {"floor(-t) + 10*ceil(t)", 9},
      {"floor((x + 46)/49)", 1},
      {"sign(y) + sign(x - 3) + abs(y)", 3},
      {"(x < 3) + 2*(x <= 3) + 4*(x > y) + 8*(y >= x) + 16*(x == 3) + 32*(x != 3)", 22},
      {"(0 < x < 2) + 2*(y < t < x <= 3)", 2},
      {"(x > 0 and y > 0) + 2*(x && y) + 4*(x < 0 or t) + 8*(not x > 5) + 16*!x", 14},
      {"x > 0 || y > 0 && t > 1", 1},
      {"if(y > 0, sqrt(y), 7)", 7},
      {"log10(x + 997) + ln(exp(t)) + pow(px, x)", 11.5},
      {"atan2(x, -x)/pi", 0.75},
      {"\u22122 \u00D7 \u03C0/pi + x\u00B2", 7},
      {"0,5*x + sqrt(0,25)", 2},
      {"max(0,5*x)", 15},
      {"max(0,5)", 5},
      {"max(1,4,2) + max(0,1-x,y) + if(x>0,1,0)", 5},
      {"x.^2.*t./px + 2.^px + (x ~= 3) + ~x", 6.25},
      {"where(y < 0, fabs(y), 0) + sgn(y) + fmax(x, y) + minimum(x, y) + power(px, 3)", 10},
      {"cbrt(2*y) + log2(px)", -1}};
  (void)state;
  expect_values(cases, COUNT_OF(cases));
}

static void functions_are_those_of_the_c_library(void **state) {
  const Example cases[] = {
      {"sin(t)", sin(0.5)},       {"cos(t)", cos(0.5)},       {"tan(t)", tan(0.5)},
      {"asin(t)", asin(0.5)},     {"acos(t)", acos(0.5)},     {"atan(t)", atan(0.5)},
      {"sinh(t)", sinh(0.5)},     {"cosh(t)", cosh(0.5)},     {"tanh(t)", tanh(0.5)},
      {"asinh(t)", asinh(0.5)},   {"acosh(x)", acosh(3)},     {"atanh(t)", atanh(0.5)},
      {"log(x)", log(3)},         {"x^-2.5", pow(3, -2.5)},   {"x^0.3", pow(3, 0.3)},
      {"csc(t)", 1 / sin(0.5)},   {"sec(t)", 1 / cos(0.5)},   {"cot(t)", 1 / tan(0.5)},
      {"csch(t)", 1 / sinh(0.5)}, {"sech(t)", 1 / cosh(0.5)}, {"coth(t)", 1 / tanh(0.5)},
      {"arcsin(t)", asin(0.5)},   {"arccos(t)", acos(0.5)},   {"arctan2(x, y)", atan2(3, -4)}};
  (void)state;
  expect_values(cases, COUNT_OF(cases));
}

static void faults_give_column_and_remedy(void **state) {
  static const char *const cases[][2] = {
      {"1 + sqr(x)", "column 5 of '1 + sqr(x)': unknown name 'sqr'; did you mean 'sqrt'?"},
      {"\u03C0 * X", "column 5 of '\u03C0 * X': unknown name 'X'; did you mean 'x'?"},
      {"np.sin(x)", "without a prefix"},
      {"phi_x^2", "its gradient is px and py"},
      {"bessel(x)", "no such function"},
      {"1 if x > 0 else 2", "write if(condition, a, b)"},
      {"(x > 0) & (y > 0)", "write 'and'"},
      {"e^x", "write exp(...)"},
      {"2x", "column 2 of '2x': an operator is missing before 'x'; to multiply write *"},
      {"x(y)", "to multiply write *"},
      {"sin(x", "column 4 of 'sin(x': this '(' is not closed"},
      {"x)", "column 2 of 'x)': unexpected ')'"},
      {"x +", "column 4 of 'x +': the formula ends"},
      {"", "column 1"},
      {"sin x", "sin is a function"},
      {"if(x, 1)", "if takes 3 arguments, not 2"},
      {"sin(x, y, t, 1)", "sin takes 1 argument, not 4"},
      {"min(x)", "two or more"},
      {"min(x, 0,5)", "may mark decimals or separate arguments"},
      {"min(x,0,5)", "may mark decimals or separate arguments"},
      {"hypot(x-0,5,y)", "column 9 of 'hypot(x-0,5,y)': the comma in this number"},
      {"hypot(x - 1,5, 2,5*y)", "may mark decimals or separate arguments"},
      {"1,000*x", "may mark decimals or thousands"},
      {"|px|", "write abs(...)"},
      {"x = 1", "compare with =="},
      {"1e999", "too large"}};
  (void)state;
  SCRATCH(pool);
  const Scope scope = {.graph = new_graph(&pool)};
  Expr formula;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(expr_parse(&scope, cases[i][0], &formula), cases[i][1]);
}

static void definitions_resolve_in_any_order(void **state) {
  (void)state;
  SCRATCH(pool);
  Definition definitions[] = {{"T", .text = "e*X + \u03B8"},
                              {"X", .text = "x + floor"},
                              {"floor", .text = "floor(e + t)"},
                              {"e", .text = "2"},
                              {"\u03B8", .text = "t"}};
  Scope scope = {new_graph(&pool), COUNT_OF(definitions), definitions};
  const char *culprit;
  assert_ok(scope_resolve(&scope, &culprit));
  assert_close(evaluate(scope.graph, scope_find(&scope, "T")->value, SAMPLE), 10.5, 0, "T");
}

static void bad_definitions_are_refused(void **state) {
  static const char *const cases[][3] = {{"b", "1 + a", "itself (a -> b -> a)"},
                                         {"b", "b", "itself (b -> b)"},
                                         {"pi", "3", "built-in"},
                                         {"px", "3", "built-in"},
                                         {"a", "3", "defined twice"},
                                         {"or", "3", "cannot be a name"},
                                         {"wind speed", "3", "cannot be a name"}};
  (void)state;
  SCRATCH(pool);
  for (int i = 0; i < COUNT_OF(cases); i++) {
    Definition definitions[] = {{"a", .text = "2*b"}, {cases[i][0], .text = cases[i][1]}};
    const char *culprit;
    assert_refused(scope_resolve(&(Scope){new_graph(&pool), 2, definitions}, &culprit),
                   cases[i][2]);
    assert_string_equal(culprit, cases[i][0]);
  }
}

static void equal_formulas_are_one_node(void **state) {
  static const char *const pairs[][2] = {
      {"x*y + px", "px + y*x"},  {"--px*1 + 0*y - 0", "px"},         {"px^2/4", "0.25*px*px"},
      {"px^1.5", "px*sqrt(px)"}, {"hypot(px, py)^2", "px^2 + py^2"}, {"-px*-py", "px*py"},
      {"x + -y", "x - y"},       {"2*px*x*t*y", "(2*t)*((x*y)*px)"}, {"px/x", "px*(1/x)"},
      {"if(2 > 1, x, y)", "x"}};
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  for (int i = 0; i < COUNT_OF(pairs); i++)
    if (parsed(graph, pairs[i][0]) != parsed(graph, pairs[i][1])) STOP("%s", pairs[i][0]);
}

static void the_surface_costs_one_root_and_one_inverse(void **state) {
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  const Expr h = parsed(graph, "-sqrt(1 + px^2 + py^2)");
  const Expr outputs[] = {h, expr_derivative(graph, h, VARIABLE_PX),
                          expr_derivative(graph, h, VARIABLE_PY)};
  const Program program = program_of(&pool, graph, (ExprList){3, outputs});
  int counts[OPERATION_COUNT] = {0};
  for (int i = 0; i < program.instruction_count; i++) counts[program.instructions[i].operation]++;
  const int wanted[OPERATION_COUNT] = {[OPERATION_SQRT] = 1,
                                       [OPERATION_INVERSE] = 1,
                                       [OPERATION_MULTIPLY] = 4,
                                       [OPERATION_ADD] = 2,
                                       [OPERATION_NEGATE] = 3};
  assert_memory_equal(counts, wanted, sizeof counts);
}

static void factors_of_place_are_found_together(void **state) {
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  const Expr h = parsed(graph, "3*sin(x)*sqrt(1 + px^2)*cos(y)");
  ExprList parts;
  assert_ok(expr_largest_parts(&pool, graph, (ExprList){1, &h}, USES_PLACE, false, &parts));
  assert_int_equal(parts.count, 1);
  assert_int_equal(parts.items[0], parsed(graph, "3*sin(x)*cos(y)"));
  assert_ok(expr_largest_parts(&pool, graph, (ExprList){1, &h}, USES(VARIABLE_T), true, &parts));
  assert_int_equal(parts.count, 2); /* 3 and 1 */
}

static void no_derivative_is_nan_where_phi_is_flat(void **state) {
  static const char *const texts[] = {"hypot(px, py)",
                                      "(px^2 + py^2)^0.75",
                                      "(px^2 + py^2)^1.5",
                                      "(px^2 + py^2)^(x/4)",
                                      "abs(px) + abs(py)^0.3",
                                      "hypot(px, py)*(2 + cos(3*atan2(py, px)))",
                                      "if(px > 0, px*log(px), 0)",
                                      "if(px^2 + py^2 > 0, px^2/hypot(px, py), 0)",
                                      "min(1, 1/hypot(px, py))",
                                      "sqrt(max(px, 0))",
                                      "curvature*hypot(px, py)"};
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  for (int i = 0; i < COUNT_OF(texts); i++) {
    const Expr h = parsed(graph, texts[i]), slope = expr_derivative(graph, h, VARIABLE_PX);
    const Expr results[] = {h, slope, expr_derivative(graph, h, VARIABLE_PY),
                            expr_derivative(graph, slope, VARIABLE_PX)};
    for (int k = 0; k < COUNT_OF(results); k++)
      if (!isfinite(evaluate(graph, results[k], (Variables){{[VARIABLE_X] = 3}})))
        STOP("%s, result %d", texts[i], k);
    /* The square of this gradient is subnormal. */
    const Variables faint = {
        {[VARIABLE_X] = 3, [VARIABLE_PX] = -1e-160, [VARIABLE_GRADIENT_FLOOR] = 1e-8}};
    if (!isfinite(evaluate(graph, slope, faint))) STOP("%s, faint gradient", texts[i]);
  }
}

static void curvature_is_that_of_the_level_set(void **state) {
  (void)state;
  SCRATCH(pool);
  ExprGraph *graph = new_graph(&pool);
  const Expr curvature = parsed(graph, "curvature");
  /* phi = hypot(x, y) at (3, 4) */
  const Variables cone = {{[VARIABLE_PX] = 0.6,
                           [VARIABLE_PY] = 0.8,
                           [VARIABLE_PXX] = 0.128,
                           [VARIABLE_PXY] = -0.096,
                           [VARIABLE_PYY] = 0.072}};
  assert_close(evaluate(graph, curvature, cone), 0.2, 1e-15, "a circle of radius 5");
  Variables bowl = {{[VARIABLE_PXX] = 1, [VARIABLE_PYY] = 3}};
  assert_close(evaluate(graph, curvature, bowl), 0, 0, "no gradient and no floor");
  bowl.of[VARIABLE_GRADIENT_FLOOR] = 0.5;
  assert_close(evaluate(graph, curvature, bowl), 4, 1e-15, "half the Laplacian over the floor");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(formulas_have_their_usual_meaning),
                                     cmocka_unit_test(functions_are_those_of_the_c_library),
                                     cmocka_unit_test(faults_give_column_and_remedy),
                                     cmocka_unit_test(definitions_resolve_in_any_order),
                                     cmocka_unit_test(bad_definitions_are_refused),
                                     cmocka_unit_test(equal_formulas_are_one_node),
                                     cmocka_unit_test(the_surface_costs_one_root_and_one_inverse),
                                     cmocka_unit_test(factors_of_place_are_found_together),
                                     cmocka_unit_test(no_derivative_is_nan_where_phi_is_flat),
                                     cmocka_unit_test(curvature_is_that_of_the_level_set)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
