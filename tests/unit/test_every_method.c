/* Takes each scheme and feature through a few steps and a resume, for the sanitizers to watch. */
#include "base/types.h"
#include "hjdg.h"
#include "output/folder.h"
#include "parallel/agree.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

/* The cells fill no whole number of SIMD blocks. */
#define BOX "mesh: {box: [-1, 1, -1, 1], cells: [7, 5]}\n"
#define RECTANGLES "mesh: {box: [-1, 1, -1, 1], cells: [7, 5], shape: rectangle, periodic: [x]}\n"
#define LINE "mesh: {box: [-1, 1], cells: [13], periodic: [x]}\n"
#define WIDE "mesh: {box: [-3, 3, -1, 1], cells: [27, 9]}\n"
#define CIRCLE "hamiltonian: hypot(px, py)\ninitial: hypot(x, y) - 0.4\n"
#define KINK "hamiltonian: (px + 1)^2 / 2\ninitial: abs(x)\n"
#define HEAT "hamiltonian: (px^2 - pxx) / 50\ninitial: cos(pi*x)\n"
#define FRONTS "output: {arrival: true, front: true}\n"

typedef struct {
  const char *name, *text;
} Sample;

static const Sample SAMPLES[] = {
    {"band", WIDE CIRCLE FRONTS "narrow_band: true\ndegree: 1"},
    {"band with an obstacle",
     WIDE CIRCLE "narrow_band: true\nscheme: ldg\ndegree: 1\nobstacle: 0.3 - hypot(x - 0.7, y)"},
    {"obstacle", BOX CIRCLE FRONTS "degree: 4\nobstacle: 0.3 - hypot(x - 0.7, y)"},
    {"moving obstacle", RECTANGLES CIRCLE "basis: Q\nobstacle: x - 0.45 + t"},
    {"obstacle on an interval", LINE KINK "obstacle: 0.3 - x^2"},
    {"safeguard with a thin strip", BOX FRONTS
     "hamiltonian: (abs(x - 0.5) > 0.02) * hypot(px, py)\ninitial: abs(x) + abs(y) - 0.4"},
    {"safeguard without convexity",
     RECTANGLES "hamiltonian: abs(px) - abs(py)\ninitial: sign(x + y)\ndegree: 3"},
    {"sources in a band", WIDE FRONTS
     "hamiltonian: hypot(px, py)\nnarrow_band: 2\ndegree: 1\nobstacle: 0.3 - hypot(x - 0.7, y)\n"
     "sources: [{at: [0, 0]}, {at: [3, 1], time: 0.04}, {inside: x + 2, time: 0.06}]"},
    {"sources on an interval", LINE "hamiltonian: abs(px)\nsources: {at: [0.99]}\ndegree: 6"},
    {"moving target in a band",
     WIDE "hamiltonian: px\ntarget: hypot(x - 9*t, y) - 0.4\nnarrow_band: 2\nreinitialise: true"},
    {"distance from a mask",
     RECTANGLES "hamiltonian: (2 + x) * hypot(px, py)\ninitial: hypot(x - 0.8, y) > 0.5\n"
                "reinitialise: true\ndegree: 3\noutput: {gradient: true}"},
    {"adapting in a band", BOX CIRCLE FRONTS
     "adapt: {tolerance: 1e-3, max_levels: 2}\nnarrow_band: 2\ndegree: 1\nobstacle: x - 0.45"},
    {"adapting on an interval", LINE KINK "adapt: {tolerance: 1e-4}"},
    {"local steps", WIDE FRONTS
     "hamiltonian: if(hypot(x - 0.5, y) < 0.2, 9, 1) * hypot(px, py)\ninitial: hypot(x, y) - 0.4\n"
     "local_steps: true\nobstacle: 0.3 - hypot(x + 0.7, y)"},
    {"minmod", BOX CIRCLE "degree: 1\nstabiliser: minmod"},
    {"minmod on rectangles", RECTANGLES CIRCLE "stabiliser: minmod\nscheme: ldg"},
    {"moment limiter", LINE KINK "degree: 3\nstabiliser: moment"},
    {"curvature", BOX "hamiltonian: -curvature * hypot(px, py) / 20\ninitial: hypot(x, y) - 0.6"},
    {"mixed derivatives",
     RECTANGLES "hamiltonian: -(pxx + pxy + pyy) / 50\ninitial: cos(pi*x) * y"},
    {"diffusion on an interval", LINE HEAT},
    {"trapezoidal rule", LINE HEAT "time_method: trapezoidal\ntime_step: 0.02"},
    {"walls with values and a jump",
     BOX "hamiltonian: if(x < 0.1, 1, 2) * hypot(px, py) + phi\ninitial: x\ndegree: 1\n"
         "boundary: {left: {value: x - t}}"},
    {"cheng-shu", BOX CIRCLE "scheme: cheng-shu"},
    {"hu-shu", RECTANGLES CIRCLE "scheme: hu-shu"},
    {"godunov", LINE KINK "scheme: ldg\nflux: godunov"},
    {"central", LINE KINK "scheme: central"},
    {"quadratic elements", LINE KINK "scheme: quadratic-fem"}};

static char folder[] = "results-XXXXXX";

static void expect_success(hjdg_status status) {
  if (status != HJDG_OK) fail_msg("%s", hjdg_message());
}

static bool at_once(void *unused) {
  (void)unused;
  return true;
}

static void resumes_to_the_same_bits(void **state) {
  const Sample *sample = *state;
  const hjdg_case source = {.text = sample->text,
                            .settings = {1, (const char *[]){"end_time=0.1"}}};
  const hjdg_run_options options = {.folder = folder, .force = true};
  const hjdg_run_options stopping = {.folder = folder, .force = true, .should_stop = at_once};
  hjdg_outcome whole, resumed;
  expect_success(hjdg_run(MPI_COMM_WORLD, source, options, &whole));
  assert_int_equal(hjdg_run(MPI_COMM_WORLD, source, stopping, NULL), HJDG_STOPPED);
  expect_success(hjdg_resume(MPI_COMM_WORLD, (hjdg_settings){0}, options, &resumed));
  assert_int_equal(resumed.checksum, whole.checksum);
}

static void steady_solvers_find_the_parabola(void **unused) {
  (void)unused;
  static const char text[] = "mesh: {box: [0, 1], cells: [7]}\nsteady: true\nhamiltonian: 2 - pxx\n"
                             "exact: x^2\nboundary: {default: {value: x^2}}";
  static const char *const solvers[] = {"steady_solver=newton", "steady_solver=splitting"};
  for (int i = 0; i < COUNT_OF(solvers); i++) {
    hjdg_outcome outcome;
    expect_success(hjdg_run(MPI_COMM_WORLD, (hjdg_case){.text = text, .settings = {1, solvers + i}},
                            (hjdg_run_options){.folder = folder, .force = true}, &outcome));
    assert_true(outcome.errors.linf < 1e-6);
  }
}

static void a_discounted_problem_comes_to_rest(void **unused) {
  (void)unused;
  static const char text[] =
      BOX "solve: steady\nhamiltonian: phi + (px^2 + py^2)/2 - x^2 - y^2 - 1\n"
          "exact: 1 + (x^2 + y^2)/2\noutput: {gradient: true}";
  hjdg_outcome outcome;
  expect_success(hjdg_run(MPI_COMM_WORLD, (hjdg_case){.text = text},
                          (hjdg_run_options){.folder = folder, .force = true}, &outcome));
  assert_true(outcome.errors.linf < 1e-9);
}

static void one_pass_finds_the_distance(void **unused) {
  (void)unused;
  static const char text[] = BOX "solve: arrival\nhamiltonian: hypot(px, py)\nexact: hypot(x, y)\n"
                                 "sources: {at: [0, 0]}\noutput: {front: true, every: 0.5}";
  hjdg_outcome outcome;
  expect_success(hjdg_run(MPI_COMM_WORLD, (hjdg_case){.text = text},
                          (hjdg_run_options){.folder = folder, .force = true}, &outcome));
  assert_true(outcome.errors.l1 < 1e-3);
}

int main(void) {
  /* Of the kernels, only the plain one for any element is built with the sanitizers. */
  setenv("HJDG_CC", "none", true);
  setenv("HJDG_SIMD", "plain", true);
  MPI_Init(NULL, NULL);
  const bool first = comm_rank(MPI_COMM_WORLD) == 0;
  if (first && !mkdtemp(folder)) MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
  struct CMUnitTest tests[3 + COUNT_OF(SAMPLES)] = {
      cmocka_unit_test(steady_solvers_find_the_parabola),
      cmocka_unit_test(a_discounted_problem_comes_to_rest),
      cmocka_unit_test(one_pass_finds_the_distance)};
  for (int i = 0; i < COUNT_OF(SAMPLES); i++)
    tests[3 + i] = (struct CMUnitTest){.name = SAMPLES[i].name,
                                       .test_func = resumes_to_the_same_bits,
                                       .initial_state = (void *)(SAMPLES + i)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  if (first && results_clear(folder) == STATUS_OK) rmdir(folder);
  hjdg_finalize();
  MPI_Finalize();
  return failures;
}
