/* Writes the result folder of `solve: arrival`. */
#ifndef HJDG_SOLVER_ONE_PASS_JOB_H
#define HJDG_SOLVER_ONE_PASS_JOB_H

#include "solver/job.h"

/* Collective. Takes a solver that holds the solution. The caller holds
 * the lock on the folder. `outcome` may be NULL. */
Status one_pass_job_run(const JobSpec *spec, hjdg_outcome *outcome);

#endif
