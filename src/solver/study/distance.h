/* Measures phi against any function that can be evaluated in a cell. */
#ifndef HJDG_SOLVER_DISTANCE_H
#define HJDG_SOLVER_DISTANCE_H

#include "solver/solver.h"

typedef void Evaluator(void *context, LocalIndex cell, int count, const Point *reference,
                       double *values);

/* Collective. The norms of the difference, where the case measures errors. */
Status measure_distance(Solver *solver, Evaluator *evaluate, void *context, Norms *errors);

/* The polynomial with these modes. Adds its gradient in reference coordinates to `*gradient`,
 * unless that is NULL. */
double modal_value(const Basis *basis, const double *modes, Point reference, Point *gradient);

#endif
