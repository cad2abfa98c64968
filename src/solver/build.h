/* What decides the last bits of a run besides its inputs: the program and the processors. */
#ifndef HJDG_SOLVER_BUILD_H
#define HJDG_SOLVER_BUILD_H

#include "solver/solver.h"

/* Collective. Replaces `build` by a description of this job, for the checkpoint. If the job is
 * `resumed`, it first gives a notice unless `build` says the same. */
Status build_record(Solver *solver, bool resumed, Bytes *build);

#endif
