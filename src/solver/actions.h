/* The actions that belong to a case's numerics. Those that watch a run are added by the fronts and
 * by the job. */
#ifndef HJDG_SOLVER_ACTIONS_H
#define HJDG_SOLVER_ACTIONS_H

#include "solver/solver.h"

/* Once, when the stepper has been made. */
Status solver_add_actions(Solver *solver);

#endif
