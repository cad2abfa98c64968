/* The action that warns of a front with no cause. */
#ifndef HJDG_SOLVER_STRAY_WATCH_H
#define HJDG_SOLVER_STRAY_WATCH_H

#include "front/lagrange.h"
#include "solver/solver.h"

/* Adds nothing if the case does not follow a front, or gives new ones a cause. */
Status stray_watch_add(Solver *solver, const Lagrange *lagrange);

#endif
