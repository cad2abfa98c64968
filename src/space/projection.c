#include "space/projection.h"

#include "parallel/agree.h"

#include <math.h>

/* Beyond the 2k that a polynomial needs, so that the rule's error is of higher order. */
enum { EXTRA_DEGREE = 4 };

Status projection_create(Pool *pool, const Fields *fields, const Space *space, Expr formula,
                         Projection *projection) {
  projection->space = space;
  TRY(quadrature_create(pool, space->basis.shape, 2 * space->basis.degree + EXTRA_DEGREE,
                        &projection->rule));
  TRY(matrix_from_points(pool, &space->basis, &projection->rule, &projection->from_points));
  ALLOCATE(pool, projection->values, projection->rule.count);
  return sampler_create(pool, fields, (ExprList){1, &formula}, &projection->sampler);
}

bool projection_in_cell(Projection *projection, double time, LocalIndex cell, double *modes) {
  const Domain *domain = projection->space->domain;
  const Quadrature *rule = &projection->rule;
  double *values = projection->values;
  sampler_run_in_cell(projection->sampler, time, domain, cell, rule->count, rule->points, values);
  const double level = values[0];
  for (int q = 0; q < rule->count; q++) {
    if (!isfinite(values[q])) {
      const CellMap map = cell_map(domain, cell);
      const Point at = cell_map_point(&map, rule->points[q]);
      status_set_message("the formula gives %g at (%.9g, %.9g); make it finite on the whole mesh",
                         fabs(values[q]), at.x, at.y);
      return false;
    }
    values[q] -= level;
  }
  matrix_apply(&projection->from_points, values, modes);
  modes[0] += level;
  return true;
}

static Status project_owned(const Fields *fields, const Space *space, const char *place,
                            Expr formula, double *state) {
  SCRATCH(scratch);
  Projection projection;
  TRY(projection_create(&scratch, fields, space, formula, &projection));
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    double modes[MAX_MODES];
    if (!projection_in_cell(&projection, 0, cell, modes))
      FAIL(STATUS_INPUT, "%s: %s", place, status_message());
    double *first = state + space_index(space, cell, 0);
    for (int i = 0; i < space->basis.modes; i++) first[i * space->lanes] = modes[i];
  }
  return STATUS_OK;
}

Status project_formula(const Fields *fields, const Space *space, const char *place, Expr formula,
                       double *state) {
  return comm_agree(space->domain->comm, project_owned(fields, space, place, formula, state));
}
