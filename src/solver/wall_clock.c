#include "solver/wall_clock.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Kept free before the limit for starting and ending the job: a share of it, up to a maximum. */
#define RESERVE_SHARE 0.1
#define LONGEST_RESERVE 30.0

/* Bytes a second of a slow disk. This decides only how early the first checkpoint is timed. */
#define ASSUMED_DISK_RATE 100e6

/* Seconds, INFINITY without a limit, or NAN if squeue does not say. It lists all the tasks of an
 * array or the parts of a heterogeneous job for the id of one of them, and may print warnings. */
static double ask_squeue(const char *job) {
  SCRATCH(scratch);
  const char *const command[] = {"squeue", "--noheader", "--format=%A %L", "--jobs", job, NULL};
  Bytes output;
  int exit_code = -1;
  if (process_run(&scratch, command, &output, &exit_code) != STATUS_OK || exit_code != 0)
    return NAN;
  char *rest;
  for (char *line = strtok_r(output.data, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
    if (strncmp(line, job, strlen(job)) != 0 || line[strlen(job)] != ' ') continue;
    const char *left = text_trim(line + strlen(job));
    if (strcmp(left, "UNLIMITED") == 0) return INFINITY;
    const double seconds = text_read_duration(left);
    if (seconds >= 0) return seconds;
  }
  return NAN;
}

/* Not finite outside a job, and in one without a limit. */
static double slurm_seconds_left(void) {
  const char *job = getenv("SLURM_JOB_ID"), *end = getenv("SLURM_JOB_END_TIME");
  if (!job) return NAN;
  const double seconds = ask_squeue(job);
  if (!isnan(seconds)) return seconds;
  /* SLURM 23.02 and later set this as the job starts. It misses a later change of the limit. */
  if (end) return strtod(end, NULL) - (double)time(NULL);
  notice("squeue did not give the time left in job %s; set checkpoint.wall_limit to stop in time",
         job);
  return NAN;
}

WallClock wall_clock_create(const CaseCheckpoint *settings, double started,
                            double checkpoint_bytes) {
  const double now = clock_seconds();
  WallClock wall_clock = {.last_look = now,
                          .last_checkpoint = now,
                          .checkpoint_cost = checkpoint_bytes / ASSUMED_DISK_RATE};
  if (!settings->enabled) return wall_clock;
  wall_clock.interval = settings->every_seconds;
  const double limit =
      settings->wall_limit > 0 ? settings->wall_limit : now - started + slurm_seconds_left();
  if (isfinite(limit))
    wall_clock.deadline = started + limit - fmin(RESERVE_SHARE * limit, LONGEST_RESERVE);
  return wall_clock;
}

Request wall_clock_look(WallClock *wall_clock) {
  const double now = clock_seconds();
  /* A gap holds one step and any output, which is what must fit before the next look. */
  wall_clock->longest_gap = fmax(wall_clock->longest_gap, now - wall_clock->last_look);
  wall_clock->last_look = now;
  const double spare = wall_clock->deadline - now - 2 * wall_clock->longest_gap;
  /* A guess must not end the job: on a fast file system a large one would stop after each step. */
  if (wall_clock->deadline != 0 && spare <= 2 * wall_clock->checkpoint_cost)
    return wall_clock->cost_is_timed || spare <= 0 ? REQUEST_WALL_LIMIT : REQUEST_CHECKPOINT;
  if (wall_clock->interval > 0 && now - wall_clock->last_checkpoint >= wall_clock->interval)
    return REQUEST_CHECKPOINT;
  return REQUEST_NONE;
}

void wall_clock_note_checkpoint(WallClock *wall_clock, double seconds_taken) {
  wall_clock->last_checkpoint = clock_seconds();
  wall_clock->last_look += seconds_taken;
  wall_clock->checkpoint_cost = seconds_taken;
  wall_clock->cost_is_timed = true;
}
