#include "base/clock.h"
#include "base/text.h"
#include "solver/wall_clock.h"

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
static WallClock watch_after(double seconds, double checkpoint_bytes) {
  const CaseCheckpoint settings = {.enabled = true, .wall_limit = 3600};
  return wall_clock_create(&settings, clock_seconds() - seconds, checkpoint_bytes);
}

static void stops_before_the_limit(void **unused) {
  (void)unused;
  WallClock early = watch_after(3400, 1e6), late = watch_after(3580, 1e6);
  assert_int_equal(wall_clock_look(&early), REQUEST_NONE);
  assert_int_equal(wall_clock_look(&late), REQUEST_WALL_LIMIT);
}

static void times_a_large_checkpoint_before_it_stops_for_one(void **unused) {
  (void)unused;
  WallClock fast = watch_after(60, 1e12);
  assert_int_equal(wall_clock_look(&fast), REQUEST_CHECKPOINT);
  WallClock slow = fast;
  wall_clock_note_checkpoint(&fast, 100);
  assert_int_equal(wall_clock_look(&fast), REQUEST_NONE);
  wall_clock_note_checkpoint(&slow, 2000);
  assert_int_equal(wall_clock_look(&slow), REQUEST_WALL_LIMIT);
}

static void asks_for_checkpoints_at_the_interval(void **unused) {
  (void)unused;
  unsetenv("SLURM_JOB_ID");
  const CaseCheckpoint settings = {.enabled = true, .every_seconds = 600};
  WallClock wall_clock = wall_clock_create(&settings, clock_seconds(), 0);
  assert_int_equal(wall_clock_look(&wall_clock), REQUEST_NONE);
  wall_clock.last_checkpoint -= 600;
  assert_int_equal(wall_clock_look(&wall_clock), REQUEST_CHECKPOINT);
  wall_clock_note_checkpoint(&wall_clock, 0);
  assert_int_equal(wall_clock_look(&wall_clock), REQUEST_NONE);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(reads_the_durations_that_squeue_prints),
      cmocka_unit_test(stops_before_the_limit),
      cmocka_unit_test(times_a_large_checkpoint_before_it_stops_for_one),
      cmocka_unit_test(asks_for_checkpoints_at_the_interval)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
