#include "input_checks.h"

#include "case/case.h"
#include "expr/graph.h"

#include <unistd.h>

#define EQUATION "hamiltonian: px\ninitial: x\nend_time: 1\n"
#define MINIMAL "mesh: a.msh\n" EQUATION /* four lines */
#define INTERVAL "mesh: {box: [0, 2*pi], cells: [80]}\n"
#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

static Status parse(Pool *pool, const char *text, const char *const *settings, Case *problem) {
  CaseSource source = {"case.yaml", "/cases", text, strlen(text), .settings = settings};
  while (settings && settings[source.setting_count]) source.setting_count++;
  return case_parse(pool, source, problem);
}

static Case accepted(Pool *pool, const char *text, const char *const *settings) {
  Case problem;
  assert_ok(parse(pool, text, settings, &problem));
  return problem;
}

static void defaults_are_filled_in(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = accepted(&pool, MINIMAL, NULL);
  assert_string_equal(problem.mesh.file, "/cases/a.msh");
  assert_string_equal(problem.scheme, "roe");
  assert_string_equal(problem.time_method, "auto");
  assert_true(problem.degree == 2 && problem.cfl == 1 && problem.time_step == 0);
  assert_true(problem.penalty == 0.25 && isnan(problem.moment) && problem.flux == FLUX_LOCAL_LF);
  assert_true(problem.exact == EXPR_NONE && problem.obstacle == EXPR_NONE && !problem.narrow_band);
  assert_true(problem.output.solution && problem.output.history_steps == 100);
  assert_true(problem.checkpoint.enabled && problem.checkpoint.every_seconds == 600);
  assert_string_equal(case_place(&problem, "initial"), "case.yaml:3: initial");
  assert_string_equal(case_place(&problem, "output.probes"), "case.yaml: output.probes");
}

static void a_steady_second_order_problem_takes_ldg(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = accepted(&pool, INTERVAL "hamiltonian: 1 - pxx^2\nsteady: true\n", NULL);
  assert_string_equal(problem.scheme, "ldg");
  assert_true(problem.steady && problem.initial == EXPR_NONE);
  assert_true(problem.mesh.shape == SHAPE_SEGMENT && problem.mesh.high.x == 2 * M_PI);
}

static void steady_is_one_way_to_solve(void **state) {
  (void)state;
  SCRATCH(pool);
  static const char text[] = INTERVAL "hamiltonian: 1 - pxx^2\nsolve: Steady\n";
  assert_true(accepted(&pool, text, NULL).steady);
  assert_false(accepted(&pool, text, SETTINGS("steady=false", "end_time=1", "initial=0")).steady);
  const Case problem =
      accepted(&pool, MINIMAL "solve: evolution", SETTINGS("steady=true", "end_time=null"));
  char *yaml;
  assert_ok(case_emit(&pool, &problem, &yaml));
  assert_true(accepted(&pool, yaml, NULL).solve == SOLVE_STEADY);
}

static const char FULL[] = "Mesh: 'maillages\\vall\u00E9e 2.geo'\n"
                           "refine: 1\n"
                           "periodic: [[West, 7]]\n"
                           "define: {R: &shared 2*r, r: 'hypot(x, y)', n: 3}\n"
                           "FIELDS:\n"
                           "  F: {Raster: ./speed.asc}\n"
                           "  k: {regions: {Rock: 1/20, DEFAULT: 1}}\n"
                           "  d: {distance: 'null'}\n"
                           "  s: {polygon: '/data/a: b.csv'}\n"
                           "hamiltonian: F*k*hypot(px, py)\n"
                           "initial: min(d, s) + R\n"
                           "exact: *shared\n"
                           "boundary: {Default: Outflow, In.1: {value: x \u2212 t}}\n"
                           "scheme:\u00A0Cheng_Shu\n"
                           "degree: n\n"
                           "basis: q\n"
                           "stabilizer: MinMod\n"
                           "flux: Lax-Friedrichs\n"
                           "End-Time: 0,5\n"
                           "narrow_band: 6\n"
                           "stop: {at: [1, -2], vanished: yes}\n"
                           "output: {every: 0.1/3, probes: \"a\\_b.csv\", front: TRUE}\n"
                           "checkpoint: {wall_limit: 1-02:03:04}\n";

static void check_full(const Case *problem) {
  assert_string_equal(problem->mesh.file, "/cases/maillages/vall\u00E9e 2.geo");
  assert_string_equal(problem->periodic[0][0], "West");
  assert_int_equal(problem->field_count, 4);
  assert_string_equal(problem->fields[0].data.file.path, "/cases/speed.asc");
  assert_string_equal(problem->fields[1].regions[0].group, "Rock");
  assert_string_equal(problem->fields[1].regions[1].group, "default");
  assert_true(problem->fields[1].regions[0].value == 0.05);
  assert_string_equal(problem->fields[2].curve, "null");
  assert_true(problem->fields[3].kind == FIELD_POLYGON);
  const Variables at = {{[VARIABLE_X] = 3, 4, 0, 0, 7, 5}};
  assert_true(evaluate(problem->graph, problem->initial, at) == 15);
  assert_true(evaluate(problem->graph, problem->exact, at) == 10);
  assert_true(problem->boundaries[0].value == EXPR_NONE);
  assert_true(evaluate(problem->graph, problem->boundaries[1].value, at) == 3);
  assert_non_null(strstr(case_place(problem, "boundary.In.1.value"), ": boundary.In.1.value"));
  assert_string_equal(problem->scheme, "cheng-shu");
  assert_true(problem->degree == 3 && problem->tensor_basis && problem->end_time == 0.5);
  assert_true(problem->stabiliser == STABILISER_MINMOD && problem->flux == FLUX_GLOBAL_LF);
  assert_true(problem->narrow_band && problem->band_width == 6);
  assert_true(problem->stop.at_point && problem->stop.when_vanished && problem->stop.point.y == -2);
  assert_true(problem->output.every == 0.1 / 3 && problem->output.front);
  assert_string_equal(problem->output.probes, "/cases/a\u00A0b.csv");
  assert_true(problem->checkpoint.wall_limit == 86400 + 7200 + 180 + 4);
}

static void a_full_case_reads_back_from_any_folder(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case first = accepted(&pool, FULL, NULL);
  check_full(&first);
  char *yaml;
  assert_ok(case_emit(&pool, &first, &yaml));
  assert_non_null(strstr(yaml, "penalty"));
  Case second;
  assert_ok(case_parse(
      &pool, (CaseSource){"copy", "/other", yaml, strlen(yaml), .setting_count = 0}, &second));
  check_full(&second);
  assert_true(graph_node(first.graph, first.hamiltonian).hash ==
              graph_node(second.graph, second.hamiltonian).hash);
}

static void settings_reach_nested_keys(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem =
      accepted(&pool, MINIMAL "exact: x\ncheckpoint: false\n",
               SETTINGS("mesh={box: [0, 1, 0, 2], cells: 4}", "MESH.cells=[64,32]", "define.a=2",
                        "mesh.periodic=y", "exact=null", "obstacle=null", "define.b=null",
                        "initial=if(x == 0, max(a, y), 1)", "checkpoint.every-seconds=5"));
  assert_true(!problem.mesh.file && problem.mesh.shape == SHAPE_TRIANGLE);
  assert_true(problem.mesh.cells[0] == 64 && problem.mesh.cells[1] == 32);
  assert_true(!problem.mesh.periodic[0] && problem.mesh.periodic[1] && problem.exact == EXPR_NONE);
  assert_true(evaluate(problem.graph, problem.initial, (Variables){{0}}) == 2);
  assert_true(problem.checkpoint.enabled && problem.checkpoint.every_seconds == 5);
  assert_string_equal(case_place(&problem, "mesh.cells"), "--set mesh.cells");

  assert_int_equal(chdir("/usr"), 0);
  const Case moved = accepted(&pool, INTERVAL EQUATION, SETTINGS("mesh=other.msh"));
  assert_string_equal(moved.mesh.file, "/usr/other.msh");
}

static void slips_with_one_meaning_are_accepted(void **state) {
  static const char *const endings[] = {
      "exact: - x\noutput:\n\tfront: 1\n\tarrival: 0\n",
      "\t\nexact:  -  x\n\t# remark\noutput:\n \t\n  front: on\n",
      "exact: -x\nobstacle: none\ndefine: None\noutput: {front: true, probes: false}\n"};
  (void)state;
  SCRATCH(pool);
  for (int i = 0; i < COUNT_OF(endings); i++) {
    char *text;
    assert_ok(pool_format(&pool, &text, MINIMAL "%s", endings[i]));
    const Case problem = accepted(&pool, text, NULL);
    assert_true(evaluate(problem.graph, problem.exact, (Variables){{[VARIABLE_X] = 3}}) == -3);
    assert_true(problem.output.front && !problem.output.arrival);
    assert_true(problem.obstacle == EXPR_NONE && !problem.output.probes);
  }
}

static void a_setting_that_changes_nothing_gives_a_notice(void **state) {
  (void)state;
  SCRATCH(pool);
  const Notices *notices = listen_for_notices();
  accepted(&pool, MINIMAL "cfl: speed\ndefine: {speed: 1, spare: 2}", SETTINGS("define.speed=2"));
  assert_int_equal(notices->count, 0);
  accepted(&pool, MINIMAL "cfl: speed\ndefine: {speed: 1}", SETTINGS("define.sped=2"));
  assert_holds(notices->last, "--set define.sped: no formula uses this name");
  assert_holds(notices->last, "did you mean 'speed'?");
}

static void wall_limits_are_read_as_slurm_does(void **state) {
  static const struct {
    const char *setting;
    double seconds;
  } cases[] = {{"checkpoint.wall_limit=90", 5400},       {"checkpoint.wall_limit=2:30", 150},
               {"checkpoint.wall_limit=01:00:05", 3605}, {"checkpoint.wall_limit=2-1", 176400},
               {"checkpoint.wall_limit=0-1:30", 5400},   {"checkpoint.wall_limit=UNLIMITED", 0}};
  (void)state;
  SCRATCH(pool);
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_close(accepted(&pool, MINIMAL, SETTINGS(cases[i].setting)).checkpoint.wall_limit,
                 cases[i].seconds, 0, cases[i].setting);
}

static void faults_in_the_file_give_the_line(void **state) {
  static const char *const cases[][2] = {
      {"", "the key 'mesh' is missing"},
      {"mesh: a\nhamiltonian: px\ninitial: x\n", "the key 'end_time' is missing"},
      {"[1, 2]", "not a case file"},
      {MINIMAL "degre: 2", "case.yaml:5: degre: unknown key; did you mean 'degree'?"},
      {MINIMAL "probes: a.csv", "put 'probes' under 'output'"},
      {MINIMAL "output: {every:1}", "put a space after the colon"},
      {MINIMAL "output: {every: 0,5}", "write decimals with a point"},
      {MINIMAL "Initial: y", "case.yaml:5: initial: the key is repeated from line 3"},
      {MINIMAL "degree: 2.5", "case.yaml:5: degree: 2.5 is not a whole number"},
      {MINIMAL "degree: 7", "from 0 to 6"},
      {MINIMAL "degree: [2]", "expected a number, but found a list"},
      {MINIMAL "cfl: 0", "above 0"},
      {MINIMAL "cfl: 1/0", "not a finite number"},
      {MINIMAL "cfl: x", "depends on x; give a constant"},
      {MINIMAL "output:\n  every: -1", "case.yaml:6: output.every: -1 is negative"},
      {MINIMAL "exact: x + * 2", "case.yaml:5: exact: column 5"},
      {MINIMAL "exact: phi", "depends on phi"},
      {MINIMAL "exact: |x|", "in 'exact: |x|'; put the value in quotes"},
      {MINIMAL "degree:3\n", "in 'degree:3'; put a space after the colon"},
      {MINIMAL "output:\n  every: 1\n front: true", "indent the keys of one mapping alike"},
      {MINIMAL "output: {every: 1\n", "close each bracket"},
      {MINIMAL "output: {probes: \"data\\new.csv\"}", "control character"},
      {MINIMAL "cfl: \f1", "invisible character"},
      {MINIMAL "dt: 0.1", "did you mean 'time_step'?"},
      {MINIMAL "boundary: {a: periodic}", "join the sides"},
      {MINIMAL "exact: !x", "put the value in quotes"},
      {MINIMAL "exact x\ncfl: 1\n", "case.yaml:5: not valid YAML"},
      {MINIMAL "output:\n  front: true\n\tevery: 1", "indent with spaces"},
      {MINIMAL "---\ndegree: 3", "a second YAML document"},
      {MINIMAL "boundary: {a: {value: max(x, y)}}", "put the formula in quotes"},
      {MINIMAL "boundary: {a: 0}", "expected outflow or {value: FORMULA}, not '0'"},
      {MINIMAL "boundary: {a: {}}", "has no value"},
      {MINIMAL "stabiliser: minmd", "did you mean 'minmod'?"},
      {MINIMAL "steady: true", "case.yaml:4: end_time: a steady problem has no end time"},
      {MINIMAL "steady: true\nsolve: arrival", "case.yaml:5: steady: contradicts 'solve: arrival'"},
      {MINIMAL "solve: arival", "did you mean 'arrival'?"},
      {MINIMAL "reinitialize: often", "not one of false, start, true"},
      {MINIMAL "sources:\n- {at: [0, 0]}\n- {time: 1}", "case.yaml:7: sources: expected exactly"},
      {MINIMAL "sources: [{at: [0, 0], time: -1}]", "sources.time: -1 is negative"},
      {MINIMAL "sources: [{inside: x - t}]", "depends on t; here use only x, y and fields"},
      {MINIMAL "steady: maybe", "true or false"},
      {MINIMAL "checkpoint: {wall_limit: 1h}", "not a time limit"},
      {MINIMAL "stop: {at: [1]}", "[x, y]"},
      {MINIMAL "periodic: [x, y]", "the axes of a box go under 'mesh'"},
      {MINIMAL "define:\n  a: b\n  b: a", "case.yaml:7: define.b: defined in terms of itself"},
      {MINIMAL "fields: {t: {distance: a}}", "fields.t: 't' is a built-in name"},
      {MINIMAL "define: {a: 1}\nfields: {a: {distance: a}}", "defined twice"},
      {MINIMAL "fields: {a: {distance: a, raster: b}}", "expected exactly one of"},
      {INTERVAL EQUATION "exact: y", "depends on y, but the mesh is an interval"},
      {INTERVAL "hamiltonian: curvature", "depends on curvature"},
      {"mesh: {box: [1, 0], cells: 4}\n" EQUATION, "x runs from 1 to 0"},
      {"mesh: {box: [0, 1, 0], cells: 4}\n" EQUATION, "has 3 entries"},
      {"mesh: {box: [0, 1], cells: [4, 4]}\n" EQUATION, "does not fit a box in 1D"},
      {"mesh: {box: [0, 1], cells: 4, shape: rectangle}\n" EQUATION, "does not fit a box in 1D"},
      {"mesh: {box: [0, 1], cells: 4, periodic: [y]}\n" EQUATION, "an interval has no y"},
      {"mesh: {box: [0, 1, 0, 1], cells: 4, perturb: 0.1}\n" EQUATION, "on an interval only"}};
  (void)state;
  SCRATCH(pool);
  Case problem;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(parse(&pool, cases[i][0], NULL, &problem), cases[i][1]);
}

static void faults_in_a_setting_name_it(void **state) {
  static const char *const cases[][2] = {
      {"degree", "--set degree: expected KEY=VALUE"},
      {"end_time=-1", "--set end_time: -1 is negative"},
      {"output.evry=1", "--set output.evry: unknown key; did you mean 'every'?"},
      {"cells=4", "did you mean 'mesh.cells'?"},
      {"stop.at=1, 2", "expected a list in [...], not '1, 2'"},
      {"exakt=null", "did you mean 'exact'?"},
      {"mesh.cells=[4, 4]", "--set mesh: the built-in mesh needs 'box' and 'cells'"},
      {"stop.at=[1, 2", "--set stop.at: not valid YAML"},
      {"initial=null", "the key 'initial' is missing"}};
  (void)state;
  SCRATCH(pool);
  Case problem;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(parse(&pool, MINIMAL, SETTINGS(cases[i][0]), &problem), cases[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(defaults_are_filled_in),
      cmocka_unit_test(a_steady_second_order_problem_takes_ldg),
      cmocka_unit_test(steady_is_one_way_to_solve),
      cmocka_unit_test(a_full_case_reads_back_from_any_folder),
      cmocka_unit_test(settings_reach_nested_keys),
      cmocka_unit_test(slips_with_one_meaning_are_accepted),
      cmocka_unit_test(a_setting_that_changes_nothing_gives_a_notice),
      cmocka_unit_test(wall_limits_are_read_as_slurm_does),
      cmocka_unit_test(faults_in_the_file_give_the_line),
      cmocka_unit_test(faults_in_a_setting_name_it)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
