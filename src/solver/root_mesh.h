/* The coarsest mesh of a run that adapts. All functions are collective. */
#ifndef HJDG_SOLVER_ROOT_MESH_H
#define HJDG_SOLVER_ROOT_MESH_H

#include "adapt/adapter.h"
#include "solver/solver.h"

/* Makes the present cells the roots of a forest. */
Status root_mesh_plant(Solver *solver);

/* A barrier between the nodes leaves no trace in phi, so no estimate would ask for cells there, or
 * keep them. This refines the roots themselves until they see it. The solution is then undefined.
 */
Status root_mesh_resolve_barriers(Solver *solver, const AdapterSpec *limits);

#endif
