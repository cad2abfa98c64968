/* Takes a job from one output time to the next, and writes what is due on the way. */
#ifndef HJDG_SOLVER_OUTPUT_INTERVALS_H
#define HJDG_SOLVER_OUTPUT_INTERVALS_H

#include "solver/recorder.h"
#include "solver/wall_clock.h"

typedef struct {
  Solver *solver;
  hjdg_run_options options;
  CheckpointHeader header;
  Seconds earlier, seconds; /* of the jobs before, and of this one */
  double reductions;
  Recorder recorder;
  WallClock wall_clock;
  Request request;                /* the same on all ranks */
  double first_time, first_clock; /* at which this job began to step */
  double checkpoint_time;         /* of the newest checkpoint; NAN if there is none */
} Job;

/* Of this job and those before it. */
Seconds job_all_seconds(const Job *job);

/* Collective. Gives STATUS_STOPPED if it has left a checkpoint before the end. */
Status job_run_intervals(Job *job);

#endif
