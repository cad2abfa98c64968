#include "scheme/obstacle/projected.h"

#include "space/sampler.h"

#include <math.h>

struct ProjectedObstacle {
  const Equation *equation;
  const Space *space;
  const Quadrature *rule;
  Matrix from_points;
  Sampler *height;
  double *modes;                         /* [block][mode][lane]; one block if g moves */
  Point points[MOST_LANES * MAX_POINTS]; /* of the block being projected */
  Label regions[MOST_LANES * MAX_POINTS];
};

/* Overwrites `values`, which are g at `points`. */
static Status project_cell(const ProjectedObstacle *projected, double time, const Point *points,
                           double *values, double modes[MAX_MODES]) {
  const double level = values[0]; /* so that a constant has no higher modes */
  for (int q = 0; q < projected->rule->count; q++) {
    if (!isfinite(values[q]))
      FAIL(STATUS_INPUT,
           "%s: the formula gives %g at (%.9g, %.9g), t = %g; make it finite on the whole mesh",
           equation_place(projected->equation, "obstacle"), fabs(values[q]), points[q].x,
           points[q].y, time);
    values[q] -= level;
  }
  matrix_apply(&projected->from_points, values, modes);
  modes[0] += level;
  return STATUS_OK;
}

static Status project_block(ProjectedObstacle *projected, double time, LocalIndex block,
                            double *out) {
  const Space *space = projected->space;
  const LocalIndex first = block * space->lanes, left = space->domain->owned - first;
  const int cells = left < space->lanes ? left : space->lanes, count = projected->rule->count;
  double values[MOST_LANES * MAX_POINTS];
  for (int lane = 0; lane < cells; lane++) {
    const CellMap map = cell_map(space->domain, first + lane);
    for (int q = 0; q < count; q++) {
      projected->points[lane * count + q] = cell_map_point(&map, projected->rule->points[q]);
      projected->regions[lane * count + q] = space->domain->region[first + lane];
    }
  }
  sampler_run(projected->height, time, (size_t)cells * count, projected->points, projected->regions,
              values);
  for (int lane = 0; lane < cells; lane++) {
    double modes[MAX_MODES];
    TRY(project_cell(projected, time, projected->points + lane * count, values + lane * count,
                     modes));
    for (int i = 0; i < space->basis.modes; i++) out[i * space->lanes + lane] = modes[i];
  }
  return STATUS_OK;
}

Status projected_obstacle_create(Pool *pool, Discretisation on, const Quadrature *rule,
                                 ProjectedObstacle **created) {
  const Equation *equation = on.equation;
  const Space *space = on.space;
  const ExprList formula = {1, &equation->obstacle};
  const Basis *basis = &space->basis;
  ProjectedObstacle *projected;
  ALLOCATE(pool, projected, 1);
  *created = projected;
  *projected = (ProjectedObstacle){.equation = equation, .space = space, .rule = rule};
  TRY(matrix_from_points(pool, basis, rule, &projected->from_points));
  TRY(sampler_create(pool, on.fields, formula, &projected->height));
  const size_t block_size = (size_t)basis->modes * space->lanes;
  ALLOCATE(pool, projected->modes, (obstacle_moves(equation) ? 1 : space->blocks) * block_size);
  for (LocalIndex block = 0; block < space->blocks && !obstacle_moves(equation); block++)
    TRY(project_block(projected, 0, block, projected->modes + block * block_size));
  return STATUS_OK;
}

Status projected_obstacle_in_block(ProjectedObstacle *projected, double time, LocalIndex block,
                                   const double **modes) {
  *modes = projected->modes;
  if (obstacle_moves(projected->equation))
    return project_block(projected, time, block, projected->modes);
  *modes += (size_t)block * projected->space->basis.modes * projected->space->lanes;
  return STATUS_OK;
}
