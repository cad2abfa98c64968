/* Decides by the wall clock when a run must write a checkpoint, and when it must stop. */
#ifndef HJDG_SOLVER_WALL_CLOCK_H
#define HJDG_SOLVER_WALL_CLOCK_H

#include "case/case.h"

/* In order of urgency. */
typedef enum { REQUEST_NONE, REQUEST_CHECKPOINT, REQUEST_WALL_LIMIT, REQUEST_STOP } Request;

/* Times are those of clock_seconds(). A zeroed wall clock requests nothing. */
typedef struct {
  double interval, deadline; /* 0: none */
  double last_look, last_checkpoint;
  double longest_gap, checkpoint_cost;
  bool cost_is_timed; /* rather than guessed from the size */
} WallClock;

/* For a job that began at `started`. In a SLURM job this asks the controller for the time left,
 * so only one rank should keep a wall clock. */
WallClock wall_clock_create(const CaseCheckpoint *settings, double started,
                            double checkpoint_bytes);

/* To be called after each step, and after each checkpoint. */
Request wall_clock_look(WallClock *wall_clock);

void wall_clock_note_checkpoint(WallClock *wall_clock, double seconds_taken);

#endif
