/* Whether a run fits the index types and the memory. */
#ifndef HJDG_SOLVER_CAPACITY_H
#define HJDG_SOLVER_CAPACITY_H

#include "scheme/operator.h"

typedef struct {
  GlobalId cells;
  int ranks;
  OperatorNeeds needs;
} RunSize;

/* A model of the largest rank's memory. */
double capacity_bytes_per_rank(RunSize size);

Status capacity_check_indices(RunSize size);

/* Collective, but may fail on some ranks only. Compares with the memory of each node, and the
 * limits of the process, its control group and its SLURM job. */
Status capacity_check_memory(MPI_Comm comm, RunSize size);

#endif
