/* What the implicit and the steady solvers of an interval share. */
#ifndef HJDG_IMPLICIT_NEWTON_H
#define HJDG_IMPLICIT_NEWTON_H

#include "base/pool.h"
#include "base/types.h"

#include <petscsnes.h>

/* Collective. Newton's method with direct solves, until the step is below `tolerance` times the
 * solution. PETSc's options may still change all that. */
Status newton_set_defaults(SNES snes, double tolerance);

/* A system of equations on this rank alone. */
typedef struct {
  void (*residual)(void *context, const double *unknowns, double *residual);
  Status (*jacobian)(void *context, const double *unknowns, Mat matrix);
  void *context;
  Mat matrix;
  SNES snes;
  Vec unknowns, misfit;
} Newton;

/* The caller has filled the members up to `matrix`. `newton` must not move afterwards. */
Status newton_create(Pool *pool, size_t size, double *unknowns, Newton *newton);

/* Starts from the unknowns and leaves the last iterate in them. `solved` tells whether its
 * residual is down to round-off, or to a tolerance that the user gave PETSc. */
Status newton_solve(Newton *newton, bool *solved);

/* For PETSc's callbacks. */
#define TRY_TO_PETSC(call)                                                                         \
  PetscCheck((call) == STATUS_OK, PETSC_COMM_SELF, PETSC_ERR_LIB, "%s", status_message())

#endif
