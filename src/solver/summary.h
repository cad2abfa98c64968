#ifndef HJDG_SOLVER_SUMMARY_H
#define HJDG_SOLVER_SUMMARY_H

#include "solver/solver.h"

typedef struct {
  bool finished;
  Seconds seconds;   /* of all the jobs of the run */
  double output;     /* this rank's seconds of output in this job */
  double reductions; /* and in reductions outside the operator */
} SummarySpec;

/* Collective. Writes summary.json, and fills `outcome`. */
Status summary_write(Solver *solver, const char *folder, SummarySpec spec, hjdg_outcome *outcome);

#endif
