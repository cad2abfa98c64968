/* The results that a GIS opens: grids, and the fronts in one file. All functions are collective,
 * and do nothing that the case does not ask for. */
#ifndef HJDG_SOLVER_MAPS_H
#define HJDG_SOLVER_MAPS_H

#include "solver/solver.h"

/* For a solver that has been built. Finds every fault of `output.grid`. */
Status maps_prepare(Solver *solver);

/* At an output time. `count` is the number of grids so far. */
Status maps_write_phi(const Solver *solver, const char *folder, int64_t *count);

/* At the end of a job, which has `count` fronts behind it. */
Status maps_finish(const Solver *solver, const char *folder, int64_t front_count);

/* Not collective. Removes the grids of phi after the first `count`. */
Status maps_truncate(const Solver *solver, const char *folder, int64_t count);

/* The solver's quantity of this name, in a form that can be evaluated at any point. */
Status maps_quantity(Pool *pool, const Solver *solver, const char *name, Quantity *quantity);

#endif
