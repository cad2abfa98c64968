/* Writes the history, the probes and the snapshots, each time at most once. All collective. */
#ifndef HJDG_SOLVER_RECORDER_H
#define HJDG_SOLVER_RECORDER_H

#include "output/table.h"
#include "solver/solver.h"

typedef struct {
  Pool *pool; /* closes the tables */
  Solver *solver;
  const char *folder;
  Ledger ledger;

  size_t snapshot_room, front_room;
  double *probe_values;       /* [quantity][probe] */
  Table history, probe_table; /* on rank 0 */
} Recorder;

#define EMPTY_LEDGER ((Ledger){.output_time = -1, .history_time = -1})

/* Whether `time` is after `other` by more than round-off, and so deserves its own output. */
static inline bool time_is_later(double time, double other) { return time - other > 1e-9 * time; }

/* Takes a recorder with its first four members filled in, and cuts the files back to its ledger.
 */
Status recorder_open(Recorder *recorder);

Status recorder_write_history(Recorder *recorder);

/* A row of history, the probes and a snapshot. */
Status recorder_write_outputs(Recorder *recorder);

/* Puts on the disk all that the ledger tells of. */
Status recorder_sync(Recorder *recorder);

#endif
