#include "implicit/splitting.h"

#include "implicit/newton.h"
#include "parallel/agree.h"

#include <string.h>

/* As in the paper. The sweeps converge slowly, and Newton's method finishes the work. */
enum { SWEEPS = 100 };

/* PART_PXX - moment * PART_MOMENT = pxx */
typedef struct {
  Line *line;
  double moment;
  double *pxx; /* laid out as a state */
  Newton newton;
} Poisson;

static void poisson_residual(void *context, const double *state, double *residual) {
  const Poisson *poisson = context;
  Line *line = poisson->line;
  line_differentiate(line, state);
  for (size_t at = 0; at < line->space->size; at++) {
    const Parts *parts = &line->parts[at / line->modes];
    const size_t i = at % line->modes;
    residual[at] = poisson->pxx[at] - parts->modes[PART_PXX][i] +
                   poisson->moment * parts->modes[PART_MOMENT][i];
  }
}

static Status poisson_jacobian(void *context, const double *state, Mat matrix) {
  const Poisson *poisson = context;
  Line heat = *poisson->line;
  (void)state;
  heat.moment = poisson->moment;
  for (Part part = 0; part < PART_MOMENT; part++)
    for (size_t q = 0; q < heat.all_points; q++) heat.by[part][q] = part == PART_PXX ? -1 : 0;
  return line_jacobian(&heat, 1, matrix);
}

static Status poisson_create(Pool *pool, Line *line, double moment, double *state,
                             Poisson **created) {
  Poisson *poisson;
  ALLOCATE(pool, poisson, 1);
  *created = poisson;
  *poisson = (Poisson){line, moment, .newton = {poisson_residual, poisson_jacobian, poisson}};
  ALLOCATE(pool, poisson->pxx, line->space->size);
  TRY(line_create_matrix(pool, line, PETSC_COMM_SELF, STENCIL_CELLS, &poisson->newton.matrix));
  TRY(newton_create(pool, line->space->size, state, &poisson->newton));
  TRY_FROM_PETSC(SNESSetType(poisson->newton.snes, SNESKSPONLY));
  TRY_FROM_PETSC(SNESSetLagJacobian(poisson->newton.snes, -2)); /* factor it once */
  return STATUS_OK;
}

static Status poisson_solve(const Poisson *poisson) {
  TRY_FROM_PETSC(SNESSolve(poisson->newton.snes, NULL, poisson->newton.unknowns));
  return STATUS_OK;
}

Status solve_for_constant_pxx(Line *line, double pxx, double moment, double *state) {
  SCRATCH(scratch);
  Poisson *poisson;
  memset(state, 0, line->space->size * sizeof *state);
  TRY(poisson_create(&scratch, line, moment, state, &poisson));
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    poisson->pxx[(size_t)cell * line->modes] = pxx;
  return poisson_solve(poisson);
}

/* Holds the outer derivatives p-- and p++, whose mean is pxx plus half the moment's part. */
static void replace_pxx(Line *line, const double *pxx) {
  for (size_t at = 0; at < line->space->size; at++) {
    Parts *parts = &line->parts[at / line->modes];
    const size_t i = at % line->modes;
    parts->modes[PART_MOMENT][i] += 2 * (parts->modes[PART_PXX][i] - pxx[at]);
    parts->modes[PART_PXX][i] = pxx[at];
  }
}

static void local_residual(void *context, const double *pxx, double *residual) {
  Line *line = context;
  replace_pxx(line, pxx);
  line_evaluate(line, false);
  line_residual(line, residual);
}

static Status local_jacobian(void *context, const double *pxx, Mat matrix) {
  Line *line = context;
  replace_pxx(line, pxx);
  line_evaluate(line, true);
  for (PetscInt cell = 0; cell < line->cells; cell++) {
    double sensitivity[LINE_MODES][LINE_MODES], block[LINE_MODES * LINE_MODES];
    line_sensitivity(line, (LocalIndex)cell, PART_PXX, sensitivity);
    for (int i = 0; i < line->modes; i++)
      for (int j = 0; j < line->modes; j++)
        block[i * line->modes + j] = sensitivity[j][i] - (i == j ? 2 * line->moment : 0);
    TRY_FROM_PETSC(MatSetValuesBlocked(matrix, 1, &cell, 1, &cell, block, INSERT_VALUES));
  }
  return STATUS_OK;
}

Status splitting_run(Line *line, double *state, bool *completed) {
  SCRATCH(scratch);
  Poisson *poisson;
  Newton *local;
  TRY(poisson_create(&scratch, line, 0, state, &poisson));
  ALLOCATE(&scratch, local, 1);
  *local = (Newton){.residual = local_residual, .jacobian = local_jacobian, .context = line};
  TRY(line_create_matrix(&scratch, line, PETSC_COMM_SELF, 1, &local->matrix));
  TRY(newton_create(&scratch, line->space->size, poisson->pxx, local));
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    line_differentiate(line, state);
    for (LocalIndex cell = 0; cell < line->cells; cell++)
      memcpy(poisson->pxx + (size_t)cell * line->modes, line->parts[cell].modes[PART_PXX],
             line->modes * sizeof(double));
    TRY(newton_solve(local, completed));
    if (!*completed) break;
    TRY(poisson_solve(poisson));
  }
  return STATUS_OK;
}
