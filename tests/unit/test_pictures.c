/* Ticks, charts of awkward data, and the pictures of a run, for the sanitizers to see. */
#include "hjdg.h"
#include "output/folder.h"
#include "plot/axis.h"
#include "plot/chart.h"

#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

#ifdef HJDG_HAVE_CAIRO

static void ticks_read_back_to_their_places(void **unused) {
  (void)unused;
  static const double ranges[][2] = {{0, 1}, {-3e-9, 7e-9}, {4e6, 4e6 + 0.01},
                                     {5, 5}, {1e-14, 1e-2}, {0.02, 0.07},
                                     {0, 0}, {2, 70},       {-1e200, 1e250}};
  for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
    for (int logarithmic = 0; logarithmic < 2; logarithmic++) {
      Axis axis = axis_create("x", logarithmic);
      axis_include(&axis, ranges[i][0]);
      axis_include(&axis, ranges[i][1]);
      axis_settle(&axis, 0);
      const Ticks ticks = axis_ticks(&axis, 8);
      assert_in_range(ticks.count, 2, 10);
      for (int tick = 0; tick < ticks.count; tick++) {
        const double value = strtod(ticks.text[tick].text, NULL);
        assert_true(fabs(axis_fraction(&axis, value) - ticks.fraction[tick]) < 1e-4);
      }
    }
}

static void crowded_ticks_give_way(void **unused) {
  (void)unused;
  const Axis axis = {.low = 0, .high = 1e-6};
  const Ticks ticks = ticks_spaced(axis_ticks(&axis, 2), 0.7);
  assert_int_equal(ticks.count, 2);
  assert_string_equal(ticks.text[1].text, "1.0e-06");
}

static void a_chart_takes_any_numbers(void **unused) {
  (void)unused;
  static const double values[] = {NAN, INFINITY, -DBL_MAX, DBL_MAX, DBL_TRUE_MIN, 0, -1, 1};
  for (size_t count = 0; count <= sizeof values / sizeof *values; count++) {
    const ChartSeries series = {"<&>", count, values, .y = values};
    const Chart chart = {"", {"x", false}, {"y", true}, 1, .series = &series};
    assert_int_equal(chart_write(&chart, "chart.svg"), STATUS_OK);
    assert_int_equal(unlink("chart.svg"), 0);
  }
}

static void count_picture(const char *path, void *count) { *(int *)count += !access(path, R_OK); }

static void a_run_is_drawn(void **unused) {
  (void)unused;
  static const char front[] =
      "{hamiltonian: 1, initial: x - 0.3, end_time: 1, stop: {at: [0.5, 0]},"
      " output: {every: 0.1, arrival: true, front: true}}";
  static const char *const meshes[] = {"mesh={box: [0, 1, 0, 0.01], cells: [5, 1]}",
                                       "mesh={box: [0, 1], cells: [5]}"};
  static const int expected[] = {8, 7};
  char folder[] = "results-XXXXXX";
  const hjdg_run_options options = {.folder = mkdtemp(folder), .force = true};
  for (int i = 0; i < 2; i++) {
    const hjdg_case source = {.text = front, .settings = {1, meshes + i}};
    hjdg_outcome outcome;
    int count = 0;
    assert_int_equal(hjdg_run(MPI_COMM_WORLD, source, options, &outcome), HJDG_OK);
    assert_true(fabs(outcome.ending.time - 0.2) < 1e-12);
    const hjdg_plot_options counting = {.drawn = count_picture, .context = &count};
    assert_int_equal(hjdg_plot(folder, counting), HJDG_OK);
    assert_int_equal(count, expected[i]);
  }
  assert_int_equal(results_clear(folder), STATUS_OK);
  assert_int_equal(rmdir(folder), 0);
}

#endif

static void an_unknown_format_is_refused(void **unused) {
  (void)unused;
  assert_int_equal(chart_write(&(Chart){0}, "chart.gif"), STATUS_INPUT);
}

int main(void) {
  setenv("HJDG_CC", "none", true);
  MPI_Init(NULL, NULL);
  const struct CMUnitTest tests[] = {
#ifdef HJDG_HAVE_CAIRO
      cmocka_unit_test(ticks_read_back_to_their_places), cmocka_unit_test(crowded_ticks_give_way),
      cmocka_unit_test(a_chart_takes_any_numbers), cmocka_unit_test(a_run_is_drawn),
#endif
      cmocka_unit_test(an_unknown_format_is_refused)};
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  hjdg_finalize();
  MPI_Finalize();
  return failures;
}
