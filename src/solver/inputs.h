/* The files that a case names, and that a resumed run reads again. */
#ifndef HJDG_SOLVER_INPUTS_H
#define HJDG_SOLVER_INPUTS_H

#include "solver/solver.h"

/* Not collective. Before the case is read. */
Status inputs_take_arrays(Solver *solver, hjdg_arrays arrays);

/* Collective, for a case that has just been parsed. Fills in what its files decide: the coordinate
 * system, and the box of a mesh that comes from a raster. */
Status inputs_settle(Solver *solver);

/* Collective. Reads and locates the case's probes. Without any, their count is 0. */
Status solver_read_probes(Solver *solver);

/* The same for the goals of its paths. */
Status solver_read_goals(Solver *solver, Probes *goals);

/* Not collective. Fails if a run into the folder would overwrite one of the case's files. */
Status inputs_protect(const Case *problem, const char *folder);

/* Collective, for a solver that has been built. */
Fingerprints inputs_fingerprints(const Solver *solver);

/* Collective. Fails unless the solver's inputs have these fingerprints. */
Status inputs_compare(const Solver *solver, Fingerprints stored);

/* Not collective. A file of the case that is missing may have moved with the result folder, from
 * `old_folder` to `folder`. Gives the text of the case with such paths mended, or fails. */
Status inputs_follow(Pool *pool, CaseSource source, const char *old_folder, const char *folder,
                     Bytes *text);

#endif
