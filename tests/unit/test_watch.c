#include "base/clock.h"
#include "base/text.h"
#include "solver/watch.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

static void reads_the_durations_that_squeue_prints(void **unused) {
  (void)unused;
  assert_true(text_read_duration("0:59") == 59);
  assert_true(text_read_duration("1:02:03") == 3723);
  assert_true(text_read_duration("2-00:00:09") == 172809);
  assert_true(text_read_duration("UNLIMITED") < 0);
  assert_true(text_read_duration("") < 0);
}

/* Of a job with an hour's limit. */
static Demand demand_after(double seconds, double checkpoint_bytes) {
  const CaseCheckpoint settings = {.enabled = true, .wall_limit = 3600};
  Watch watch = watch_create(&settings, clock_seconds() - seconds, checkpoint_bytes);
  return watch_look(&watch);
}

static void stops_early_enough_for_the_checkpoint(void **unused) {
  (void)unused;
  assert_int_equal(demand_after(3400, 1e6), DEMAND_NOTHING);
  assert_int_equal(demand_after(3400, 1e10), DEMAND_WALL_LIMIT);
  assert_int_equal(demand_after(3580, 1e6), DEMAND_WALL_LIMIT);
}

static void asks_for_checkpoints_at_the_interval(void **unused) {
  (void)unused;
  unsetenv("SLURM_JOB_ID");
  const CaseCheckpoint settings = {.enabled = true, .every_seconds = 600};
  Watch watch = watch_create(&settings, clock_seconds(), 0);
  assert_int_equal(watch_look(&watch), DEMAND_NOTHING);
  watch.last_checkpoint -= 600;
  assert_int_equal(watch_look(&watch), DEMAND_CHECKPOINT);
  watch_note_checkpoint(&watch, 0);
  assert_int_equal(watch_look(&watch), DEMAND_NOTHING);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(reads_the_durations_that_squeue_prints),
                                     cmocka_unit_test(stops_early_enough_for_the_checkpoint),
                                     cmocka_unit_test(asks_for_checkpoints_at_the_interval)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
