/* What a run does about its front: arrival times, the contour, and stopping for it. All functions
 * that take the solver are collective, and do nothing that the case does not ask for. */
#ifndef HJDG_SOLVER_FRONTS_H
#define HJDG_SOLVER_FRONTS_H

#include "front/contour.h"
#include "solver/solver.h"

/* The memory that a case's fronts take at most. */
double fronts_bytes_per_cell(const Case *problem, Shape shape);

/* While a solver is built: adds the arrival times to its stored arrays and its quantities. */
Status fronts_create(Solver *solver);

/* Begin to watch the state and the probes: at the start, or from what fronts_save gave. */
Status fronts_start(Solver *solver, Probes probes);
Status fronts_restore(Solver *solver, Probes probes, Numbers saved);

/* What a checkpoint needs besides the stored arrays. */
Status fronts_save(Pool *pool, const Solver *solver, Numbers *saved);

/* After each step. */
void fronts_observe(Solver *solver);

/* Whether the case's `stop` has been met, and when. Not collective. */
hjdg_ending fronts_ending(const Solver *solver);

/* Of the present state; valid until the next call. */
Status fronts_contour(Solver *solver, const Contour **contour);

#endif
