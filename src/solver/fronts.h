/* What a run does about its front: arrival times, the contour, and stopping for it. All functions
 * that take the solver are collective, and do nothing that the case does not ask for. */
#ifndef HJDG_SOLVER_FRONTS_H
#define HJDG_SOLVER_FRONTS_H

#include "front/contour.h"
#include "solver/solver.h"

/* The memory that a case's fronts take at most. */
double fronts_bytes_per_cell(const Case *problem, Shape shape);

Status fronts_create(Solver *solver);

/* On each mesh: adds the arrival times to the solver's cell fields and quantities. */
Status fronts_attach(Solver *solver);

/* Begin to watch the state and the probes after each step: at the start, or from what fronts_save
 * gave for a checkpoint. */
Status fronts_start(Solver *solver);
Status fronts_restore(Solver *solver, Numbers saved);

/* Goes on watching, if it had begun, from what fronts_save gave before the mesh changed. */
Status fronts_continue(Solver *solver, Numbers saved);

/* What a checkpoint needs besides the cell fields. */
Status fronts_save(Pool *pool, const Solver *solver, Numbers *saved);

/* Whether the case's `stop` has been met, and when. Not collective. */
hjdg_ending fronts_ending(const Solver *solver);

/* Of the present state; valid until the next call. */
Status fronts_contour(Solver *solver, const Contour **contour);

#endif
