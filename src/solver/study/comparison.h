/* The errors of a solver whose case gives no exact solution. All functions are collective. */
#ifndef HJDG_SOLVER_COMPARISON_H
#define HJDG_SOLVER_COMPARISON_H

#include "solver/solver.h"

/* Against the solution by characteristics, at the end time. Sets `*objection` to why they do not
 * give the solution, or to NULL. */
Status errors_by_characteristics(Solver *solver, Norms *errors, const char **objection);

/* Against the same case on a mesh that has been halved `halvings` times. */
Status errors_by_finer_run(Solver *solver, Solver *finer, int halvings, Norms *errors);

#endif
