#include "stepper/newton.h"

#include "parallel/agree.h"

#include <math.h>

enum { MOST_ITERATIONS = 100 };
static const double LAST_STEP = 1e-12; /* of the solution */
static const double ROUND_OFF = 1e-14; /* of |Jacobian| |solution| */

Status newton_set_defaults(SNES snes, double tolerance) {
  KSP ksp;
  PC pc;
  TRY_PETSC(SNESSetTolerances(snes, PETSC_DEFAULT, 0, tolerance, MOST_ITERATIONS, PETSC_DEFAULT));
  TRY_PETSC(SNESSetDivergenceTolerance(snes, -1));
  TRY_PETSC(SNESGetKSP(snes, &ksp));
  TRY_PETSC(KSPSetType(ksp, KSPPREONLY));
  TRY_PETSC(KSPGetPC(ksp, &pc));
  TRY_PETSC(PCSetType(pc, comm_size(PetscObjectComm((PetscObject)snes)) == 1 ? PCLU : PCREDUNDANT));
  return STATUS_OK;
}

static PetscErrorCode form_residual(SNES snes, Vec input, Vec output, void *context) {
  const Newton *newton = context;
  const PetscScalar *unknowns;
  PetscScalar *residual;
  (void)snes;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(input, &unknowns));
  PetscCall(VecGetArrayWrite(output, &residual));
  newton->residual(newton->context, unknowns, residual);
  PetscCall(VecRestoreArrayWrite(output, &residual));
  PetscCall(VecRestoreArrayRead(input, &unknowns));
  PetscFunctionReturn(0);
}

static PetscErrorCode form_jacobian(SNES snes, Vec input, Mat action, Mat matrix, void *context) {
  const Newton *newton = context;
  const PetscScalar *unknowns;
  (void)snes;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(input, &unknowns));
  PETSC_TRY(newton->jacobian(newton->context, unknowns, matrix));
  PetscCall(VecRestoreArrayRead(input, &unknowns));
  PetscCall(MatAssemblyBegin(action, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(action, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}

static void destroy(void *context) {
  Newton *newton = context;
  (void)SNESDestroy(&newton->snes);
  (void)VecDestroy(&newton->unknowns);
}

Status newton_create(Pool *pool, size_t size, double *unknowns, Newton *newton) {
  TRY(pool_defer(pool, destroy, newton));
  TRY_PETSC(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, (PetscInt)size, unknowns, &newton->unknowns));
  TRY_PETSC(SNESCreate(PETSC_COMM_SELF, &newton->snes));
  TRY_PETSC(SNESSetFunction(newton->snes, NULL, form_residual, newton));
  TRY_PETSC(SNESSetJacobian(newton->snes, newton->matrix, newton->matrix, form_jacobian, newton));
  return newton_set_defaults(newton->snes, LAST_STEP);
}

/* PETSc takes a tiny step for convergence and a failed line search for divergence. Either may be
 * the other, so the residual decides. */
Status newton_solve(Newton *newton, bool *solved) {
  PetscScalar *unknowns; /* borrowing the array tells PETSc that the caller has changed it */
  TRY_PETSC(VecGetArray(newton->unknowns, &unknowns));
  TRY_PETSC(VecRestoreArray(newton->unknowns, &unknowns));
  PetscReal first_size, last_size, misfit, steepness;
  TRY_PETSC(VecNorm(newton->unknowns, NORM_INFINITY, &first_size));
  TRY_PETSC(SNESSolve(newton->snes, NULL, newton->unknowns));
  SNESConvergedReason reason;
  TRY_PETSC(SNESGetConvergedReason(newton->snes, &reason));
  *solved = reason == SNES_CONVERGED_FNORM_ABS || reason == SNES_CONVERGED_FNORM_RELATIVE;
  if (*solved || reason == SNES_DIVERGED_FNORM_NAN) return STATUS_OK;

  Vec residual;
  TRY_PETSC(SNESGetFunction(newton->snes, &residual, NULL, NULL));
  TRY_PETSC(form_residual(newton->snes, newton->unknowns, residual, newton));
  TRY_PETSC(form_jacobian(newton->snes, newton->unknowns, newton->matrix, newton->matrix, newton));
  TRY_PETSC(VecNorm(residual, NORM_2, &misfit));
  TRY_PETSC(VecNorm(newton->unknowns, NORM_INFINITY, &last_size));
  TRY_PETSC(MatNorm(newton->matrix, NORM_FROBENIUS, &steepness));
  *solved = isfinite(steepness * last_size) &&
            misfit <= ROUND_OFF * steepness * fmax(first_size, last_size);
  return STATUS_OK;
}
