#include "implicit/newton.h"

#include "parallel/agree.h"

#include <math.h>

enum { MOST_ITERATIONS = 100 };
static const double LAST_STEP = 1e-12; /* of the solution */
static const double ROUND_OFF = 1e-14; /* of |Jacobian| |solution| */
static const double CLEAR_FALL = 1e-2;

Status newton_set_defaults(SNES snes, double tolerance) {
  KSP ksp;
  PC pc;
  TRY_FROM_PETSC(
      SNESSetTolerances(snes, PETSC_DEFAULT, 0, tolerance, MOST_ITERATIONS, PETSC_DEFAULT));
  /* No test for divergence. The special value for that differs between versions of PETSc. */
  TRY_FROM_PETSC(SNESSetDivergenceTolerance(snes, PETSC_MAX_REAL));
  TRY_FROM_PETSC(SNESGetKSP(snes, &ksp));
  TRY_FROM_PETSC(KSPSetType(ksp, KSPPREONLY));
  TRY_FROM_PETSC(KSPGetPC(ksp, &pc));
  TRY_FROM_PETSC(
      PCSetType(pc, comm_size(PetscObjectComm((PetscObject)snes)) == 1 ? PCLU : PCREDUNDANT));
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
  TRY_TO_PETSC(newton->jacobian(newton->context, unknowns, matrix));
  PetscCall(VecRestoreArrayRead(input, &unknowns));
  PetscCall(MatAssemblyBegin(action, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(action, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(0);
}

static void destroy(void *context) {
  Newton *newton = context;
  (void)SNESDestroy(&newton->snes);
  (void)VecDestroy(&newton->unknowns);
  (void)VecDestroy(&newton->misfit);
}

Status newton_create(Pool *pool, size_t size, double *unknowns, Newton *newton) {
  TRY(pool_defer(pool, destroy, newton));
  TRY_FROM_PETSC(
      VecCreateSeqWithArray(PETSC_COMM_SELF, 1, (PetscInt)size, unknowns, &newton->unknowns));
  TRY_FROM_PETSC(VecDuplicate(newton->unknowns, &newton->misfit));
  TRY_FROM_PETSC(SNESCreate(PETSC_COMM_SELF, &newton->snes));
  TRY_FROM_PETSC(SNESSetFunction(newton->snes, NULL, form_residual, newton));
  TRY_FROM_PETSC(
      SNESSetJacobian(newton->snes, newton->matrix, newton->matrix, form_jacobian, newton));
  return newton_set_defaults(newton->snes, LAST_STEP);
}

typedef struct {
  PetscReal unknowns, residual, jacobian;
} Sizes;

static Status measure(Newton *newton, Sizes *sizes) {
  TRY_FROM_PETSC(form_residual(newton->snes, newton->unknowns, newton->misfit, newton));
  TRY_FROM_PETSC(
      form_jacobian(newton->snes, newton->unknowns, newton->matrix, newton->matrix, newton));
  TRY_FROM_PETSC(VecNorm(newton->unknowns, NORM_INFINITY, &sizes->unknowns));
  TRY_FROM_PETSC(VecNorm(newton->misfit, NORM_2, &sizes->residual));
  TRY_FROM_PETSC(MatNorm(newton->matrix, NORM_FROBENIUS, &sizes->jacobian));
  return STATUS_OK;
}

/* The size of the unknowns that round-off in the residual is relative to. Unknowns that ran away,
 * in this solve or before it, must not make a large residual pass. A root of 0 has no size of its
 * own, and takes that of a moderate start. */
static double size_for_round_off(Sizes first, Sizes last) {
  const bool fell = last.residual <= CLEAR_FALL * first.residual;
  return fmax(fell ? last.unknowns : fmin(first.unknowns, last.unknowns), fmin(first.unknowns, 1));
}

/* PETSc takes a tiny step for convergence and a failed line search for divergence. Either may be
 * the other, so the residual decides. */
Status newton_solve(Newton *newton, bool *solved) {
  PetscScalar *unknowns; /* borrowing the array tells PETSc that the caller has changed it */
  TRY_FROM_PETSC(VecGetArray(newton->unknowns, &unknowns));
  TRY_FROM_PETSC(VecRestoreArray(newton->unknowns, &unknowns));
  Sizes first, last;
  SNESConvergedReason reason;
  TRY(measure(newton, &first));
  TRY_FROM_PETSC(SNESSolve(newton->snes, NULL, newton->unknowns));
  TRY_FROM_PETSC(SNESGetConvergedReason(newton->snes, &reason));
  TRY(measure(newton, &last));
  const double noise = ROUND_OFF * last.jacobian * size_for_round_off(first, last);
  *solved = reason == SNES_CONVERGED_FNORM_ABS || reason == SNES_CONVERGED_FNORM_RELATIVE ||
            (isfinite(noise) && last.residual <= noise);
  return STATUS_OK;
}
