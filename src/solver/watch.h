/* Decides by the wall clock when a run must write a checkpoint, and when it must stop. */
#ifndef HJDG_SOLVER_WATCH_H
#define HJDG_SOLVER_WATCH_H

#include "case/case.h"

/* In order of urgency. */
typedef enum { DEMAND_NOTHING, DEMAND_CHECKPOINT, DEMAND_WALL_LIMIT, DEMAND_STOP } Demand;

/* Times are those of clock_seconds(). A zeroed watch demands nothing. */
typedef struct {
  double interval, deadline; /* 0: none */
  double last_look, last_checkpoint;
  double longest_gap, checkpoint_cost;
  bool cost_is_timed; /* rather than guessed from the size */
} Watch;

/* For a job that began at `started`. In a SLURM job this asks the controller for the time left,
 * so only one rank should keep a watch. */
Watch watch_create(const CaseCheckpoint *settings, double started, double checkpoint_bytes);

/* To be called after each step, and after each checkpoint. */
Demand watch_look(Watch *watch);

void watch_note_checkpoint(Watch *watch, double seconds_taken);

#endif
