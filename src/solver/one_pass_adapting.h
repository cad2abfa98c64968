/* `adapt` with `solve: arrival`: solves, and refines the mesh where the times show errors, until
 * they meet the tolerance. */
#ifndef HJDG_SOLVER_ONE_PASS_ADAPTING_H
#define HJDG_SOLVER_ONE_PASS_ADAPTING_H

#include "solver/solver.h"

/* Collective. In place of one_pass_solve; `solver->one_pass` is then a new one. */
Status one_pass_adapt(Solver *solver);

#endif
