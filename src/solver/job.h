/* One stretch of a run, from its start or a checkpoint to its end or a stop. */
#ifndef HJDG_SOLVER_JOB_H
#define HJDG_SOLVER_JOB_H

#include "solver/solver.h"

typedef struct {
  Solver *solver; /* started or restored */
  hjdg_run_options options;
  double started; /* by clock_seconds() */
  /* The fingerprints, and the ledger and seconds of the jobs before this one. */
  CheckpointHeader header;
  bool replaces_results; /* those in the folder are removed, once nothing can refuse the case */
} JobSpec;

/* Collective. Starts the clock, and gives `spec` an empty solver until `pool` is cleared. */
Status job_begin(Pool *pool, MPI_Comm comm, hjdg_run_options options, JobSpec *spec);

/* Collective. The caller holds the lock on the folder. `outcome` may be NULL. */
Status job_run(JobSpec spec, hjdg_outcome *outcome);

#endif
