/* Moves a solver, with all its cell fields, to the mesh of a plan. All functions are collective. */
#ifndef HJDG_SOLVER_CARRIER_H
#define HJDG_SOLVER_CARRIER_H

#include "adapt/remesh.h"
#include "solver/solver.h"

typedef struct Carrier Carrier;

/* Fails if the solver has a cell field for which there is no rule. */
Status carrier_create(Solver *solver, Carrier **created);

/* Takes a copy of the mesh and its cell fields, which the next move puts on the new mesh. */
Status carrier_load(Pool *pool, Carrier *carrier);
Status carrier_move(Carrier *carrier, const Remesh *plan);

/* The values of the cell field of this name, or NULL. Not collective. */
const double *solver_cell_field(const Solver *solver, const char *name);

/* Puts a solver on the cells of a forest, and leaves its state undefined. */
Status solver_take_forest(Solver *solver, const Forest *forest);

#endif
