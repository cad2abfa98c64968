/* `output.paths`, from arrival times that were found in one pass or by stepping. All collective. */
#ifndef HJDG_SOLVER_SOLVER_PATHS_H
#define HJDG_SOLVER_SOLVER_PATHS_H

#include "arrival/paths/paths.h"
#include "solver/solver.h"

/* For a solver that has been built. Reads the case's goals, and refuses an H without paths. */
Status solver_prepare_paths(Solver *solver);

/* To located goals, by the present time. Rank 0 gets them. */
Status solver_trace_paths(Pool *pool, const Solver *solver, const Probes *goals, Paths *paths);

/* Does nothing without goals. */
Status solver_write_paths(Solver *solver, const char *folder);

#endif
