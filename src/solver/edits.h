/* Makes the actions that the keys `reinitialise`, `sources` and `target` ask for. */
#ifndef HJDG_SOLVER_EDITS_H
#define HJDG_SOLVER_EDITS_H

#include "solver/solver.h"

/* Collective. Must come before the narrow band's action is added. */
Status edits_create(Solver *solver);

/* Collective. Follows operator_attach, on each mesh. */
Status edits_attach(Solver *solver);

/* NULL without any. */
const struct Sources *edits_sources(const Solver *solver);

/* Whether phi is made a distance from the front, at a point source or all the time. Its values away
 * from the front then solve no equation. */
bool edits_keep_distance(const Solver *solver);

/* A hash of the places and times of the point sources; 0 without any. */
uint64_t edits_fingerprint(const Solver *solver);

#endif
