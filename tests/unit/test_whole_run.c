/* Takes the library through a run and a resume, so that the sanitizers see all its layers. */
#include "hjdg.h"
#include "output/folder.h"
#include "parallel/sum.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

static const char wave[] = "mesh: {box: [0, 1, 0, 1], cells: [5, 3], periodic: [x]}\n"
                           "hamiltonian: px\n"
                           "initial: sin(2*pi*x)\n"
                           "exact: sin(2*pi*(x - t))\n"
                           "end_time: 0.2\n"
                           "output: {every: 0.15, arrival: true, front: true}\n"
                           "stop: {vanished: true}\n";

static void resumed_run_matches_an_unbroken_one(void **unused) {
  (void)unused;
  static const char *const variants[] = {"degree=6", "mesh.shape=rectangle", "scheme=ldg",
                                         "mesh={box: [0, 1], cells: [9], periodic: [x]}"};
  char folder[] = "results-XXXXXX";
  const hjdg_run_options options = {.folder = mkdtemp(folder), .force = true};
  for (size_t i = 0; i < sizeof variants / sizeof *variants; i++) {
    const char *const settings[] = {variants[i], "end_time=0.4"};
    const hjdg_case shorter = {.text = wave, .settings = {1, settings}};
    const hjdg_case longer = {.text = wave, .settings = {2, settings}};
    hjdg_outcome whole, resumed;
    hjdg_estimate estimate;
    assert_int_equal(hjdg_check(MPI_COMM_WORLD, longer, 1, &estimate), HJDG_OK);
    assert_int_equal(hjdg_run(MPI_COMM_WORLD, longer, options, &whole), HJDG_OK);
    assert_int_equal(hjdg_run(MPI_COMM_WORLD, shorter, options, NULL), HJDG_OK);
    assert_int_equal(
        hjdg_resume(MPI_COMM_WORLD, (hjdg_settings){1, settings + 1}, options, &resumed), HJDG_OK);
    assert_int_equal(resumed.checksum, whole.checksum);
    assert_int_equal(estimate.dofs, whole.info.dofs);
    assert_true(whole.errors.l1 < 0.05);
  }
  assert_int_equal(results_clear(folder), STATUS_OK);
  assert_int_equal(rmdir(folder), 0);
}

static bool from_the_second_call(void *calls) { return ++*(int *)calls >= 2; }

static void a_stop_that_falls_due_in_a_checkpoint_needs_no_other(void **unused) {
  (void)unused;
  char folder[] = "results-XXXXXX", previous[64];
  int calls = 0;
  const hjdg_run_options options = {
      .folder = mkdtemp(folder), .should_stop = from_the_second_call, .context = &calls};
  const hjdg_case source = {.text = wave,
                            .settings = {1, (const char *[]){"checkpoint.every_seconds=1e-9"}}};
  hjdg_outcome outcome;
  assert_int_equal(hjdg_run(MPI_COMM_WORLD, source, options, &outcome), HJDG_STOPPED);
  assert_int_equal(outcome.info.steps, 1);
  snprintf(previous, sizeof previous, "%s/" PREVIOUS_CHECKPOINT_FILE, folder);
  assert_int_not_equal(access(previous, F_OK), 0);
  assert_int_equal(results_clear(folder), STATUS_OK);
  assert_int_equal(rmdir(folder), 0);
}

static void sums_do_not_depend_on_the_order(void **unused) {
  (void)unused;
  assert_true(sum_reproducibly(MPI_COMM_WORLD, 3, (double[]){1e16, 1, -1e16}) == 1);
  assert_true(sum_reproducibly(MPI_COMM_WORLD, 3, (double[]){1e16, -1e16, 1}) == 1);
  assert_true(sum_reproducibly(MPI_COMM_WORLD, 2, (double[]){1e-300, 1e-300}) == 2e-300);
  assert_true(sum_reproducibly(MPI_COMM_WORLD, 0, NULL) == 0);
  assert_true(isnan(sum_reproducibly(MPI_COMM_WORLD, 2, (double[]){1, NAN})));
}

int main(void) {
  setenv("HJDG_CC", "none", true);
  MPI_Init(NULL, NULL);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(resumed_run_matches_an_unbroken_one),
      cmocka_unit_test(a_stop_that_falls_due_in_a_checkpoint_needs_no_other),
      cmocka_unit_test(sums_do_not_depend_on_the_order)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  hjdg_finalize();
  MPI_Finalize();
  return failures;
}
