/* The adapted mesh in a checkpoint. Both functions are collective, and do nothing without `adapt`.
 */
#ifndef HJDG_SOLVER_STORED_MESH_H
#define HJDG_SOLVER_STORED_MESH_H

#include "solver/solver.h"

/* Adds the mesh to the arrays that are to be stored, and what the adapter knows to the header. */
Status stored_mesh_add(Pool *pool, const Solver *solver, CellFields *arrays,
                       CheckpointHeader *header);

/* Moves a solver from the given mesh to that of the checkpoint. Its state is then undefined. */
Status stored_mesh_restore(Solver *solver, const char *folder, const CheckpointHeader *header);

#endif
