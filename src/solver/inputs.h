/* The files that a resumed run reads again: the mesh, and the data of the fields. */
#ifndef HJDG_SOLVER_INPUTS_H
#define HJDG_SOLVER_INPUTS_H

#include "solver/solver.h"

/* Collective, for a solver that has been built. */
Fingerprints inputs_fingerprints(const Solver *solver);

/* Collective. Fails unless the solver's inputs have these fingerprints. */
Status inputs_compare(const Solver *solver, Fingerprints stored);

/* Not collective. A file of the case that is missing may have moved with the result folder, from
 * `old_folder` to `folder`. Gives the text of the case with such paths mended, or fails. */
Status inputs_follow(Pool *pool, CaseSource source, const char *old_folder, const char *folder,
                     Bytes *text);

#endif
