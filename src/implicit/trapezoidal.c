#include "implicit/trapezoidal.h"

#include "implicit/newton.h"
#include "parallel/agree.h"

/* Of the solution. Convergence is quadratic, so what remains is far smaller. */
static const double LAST_STEP = 1e-9;

static PetscErrorCode form_jacobian(TS ts, PetscReal time, Vec input, Mat action, Mat matrix,
                                    void *engine) {
  const PetscScalar *state;
  (void)ts, (void)action;
  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(input, &state));
  TRY_TO_PETSC(feng_lewis_jacobian(engine, time, state, matrix));
  PetscCall(VecRestoreArrayRead(input, &state));
  PetscFunctionReturn(0);
}

Status trapezoidal_attach(Pool *mesh_pool, FengLewis *engine, TS ts) {
  const Line *line = &engine->line;
  Mat matrix;
  TRY(line_create_matrix(mesh_pool, line, line->space->domain->comm, STENCIL_CELLS, &matrix));
  return status_from_petsc(TSSetRHSJacobian(ts, matrix, matrix, form_jacobian, engine));
}

Status trapezoidal_configure(TS ts) {
  SNES snes;
  TRY_FROM_PETSC(TSSetMaxSNESFailures(ts, -1));
  TRY_FROM_PETSC(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  TRY_FROM_PETSC(TSGetSNES(ts, &snes));
  return newton_set_defaults(snes, LAST_STEP);
}

Status trapezoidal_check(TS ts, double time) {
  TSConvergedReason reason;
  TRY_FROM_PETSC(TSGetConvergedReason(ts, &reason));
  if (reason >= 0) return STATUS_OK;
  FAIL(STATUS_BREAKDOWN,
       "Newton's method did not converge in the step from t = %.6g, even with a shorter one; check "
       "that H and the boundary values stay finite, or choose time_method: rk4",
       time);
}
