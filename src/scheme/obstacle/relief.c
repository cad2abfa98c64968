#include "scheme/obstacle/relief.h"

#include "scheme/space/sampler.h"

#include <math.h>

struct Relief {
  const Case *problem;
  const Space *space;
  const Quadrature *rule;
  Matrix from_points;
  Sampler *height;
  double *modes;                         /* [block][mode][lane]; one block if g moves */
  Point points[MOST_LANES * MAX_POINTS]; /* of the block being projected */
  Label regions[MOST_LANES * MAX_POINTS];
};

bool obstacle_moves(const Case *problem) {
  return problem->obstacle != EXPR_NONE &&
         expr_variables(problem->graph, problem->obstacle) & USES(VARIABLE_T);
}

/* Overwrites `values`, which are g at `points`. */
static Status project_cell(const Relief *relief, double time, const Point *points, double *values,
                           double modes[MAX_MODES]) {
  const double level = values[0]; /* so that a constant has no higher modes */
  for (int q = 0; q < relief->rule->count; q++) {
    if (!isfinite(values[q]))
      FAIL(STATUS_INPUT,
           "%s: the formula gives %g at (%.9g, %.9g), t = %g; make it finite on the whole mesh",
           case_place(relief->problem, "obstacle"), fabs(values[q]), points[q].x, points[q].y,
           time);
    values[q] -= level;
  }
  matrix_apply(&relief->from_points, values, modes);
  modes[0] += level;
  return STATUS_OK;
}

static Status project_block(Relief *relief, double time, LocalIndex block, double *out) {
  const Space *space = relief->space;
  const LocalIndex first = block * space->lanes, left = space->domain->owned - first;
  const int cells = left < space->lanes ? left : space->lanes, count = relief->rule->count;
  double values[MOST_LANES * MAX_POINTS];
  for (int lane = 0; lane < cells; lane++) {
    const CellMap map = cell_map(space->domain, first + lane);
    for (int q = 0; q < count; q++) {
      relief->points[lane * count + q] = cell_map_point(&map, relief->rule->points[q]);
      relief->regions[lane * count + q] = space->domain->region[first + lane];
    }
  }
  sampler_run(relief->height, time, (size_t)cells * count, relief->points, relief->regions, values);
  for (int lane = 0; lane < cells; lane++) {
    double modes[MAX_MODES];
    TRY(project_cell(relief, time, relief->points + lane * count, values + lane * count, modes));
    for (int i = 0; i < space->basis.modes; i++) out[i * space->lanes + lane] = modes[i];
  }
  return STATUS_OK;
}

Status relief_create(Pool *pool, OperatorSpec spec, const Space *space, const Quadrature *rule,
                     Relief **created) {
  const Case *problem = spec.problem;
  const ExprList formula = {1, &problem->obstacle};
  const Basis *basis = &space->basis;
  Relief *relief;
  ALLOCATE(pool, relief, 1);
  *created = relief;
  *relief = (Relief){.problem = problem, .space = space, .rule = rule};
  TRY(matrix_from_points(pool, basis, rule, &relief->from_points));
  TRY(sampler_create(pool, problem, spec.fields, formula, &relief->height));
  const size_t block_size = (size_t)basis->modes * space->lanes;
  ALLOCATE(pool, relief->modes, (obstacle_moves(problem) ? 1 : space->blocks) * block_size);
  for (LocalIndex block = 0; block < space->blocks && !obstacle_moves(problem); block++)
    TRY(project_block(relief, 0, block, relief->modes + block * block_size));
  return STATUS_OK;
}

Status relief_in_block(Relief *relief, double time, LocalIndex block, const double **modes) {
  *modes = relief->modes;
  if (obstacle_moves(relief->problem)) return project_block(relief, time, block, relief->modes);
  *modes += (size_t)block * relief->space->basis.modes * relief->space->lanes;
  return STATUS_OK;
}
