/* At the points of a rule of degree 2k, phi is raised to the projection of g, and the rise is
 * projected back. Comparing with g itself would let phi creep upwards. On intervals and for Q^k
 * both projections interpolate, which makes this the maximum at the k + 1 Gauss points.
 */
#include "scheme/obstacle/obstacle.h"

#include "space/mode_bounds.h"
#include "space/sampler.h"

#include <math.h>

struct Obstacle {
  Discretisation on;
  ModeBounds bounds;
  Quadrature rule;
  Matrix to_points, from_points;
  Sampler *rise; /* dg/dt; NULL if g stands still */

  /* On the present mesh. */
  ProjectedObstacle *projected;
  const Plan *suspects;
};

Status obstacle_create(Pool *pool, Discretisation on, Obstacle **created) {
  const Equation *equation = on.equation;
  const Basis *basis = &on.space->basis;
  Obstacle *obstacle;
  ALLOCATE(pool, obstacle, 1);
  *created = obstacle;
  *obstacle = (Obstacle){.on = on, .bounds = mode_bounds_create(on.space)};
  TRY(quadrature_create(pool, basis->shape, 2 * basis->degree, &obstacle->rule));
  TRY(matrix_to_points(pool, basis, &obstacle->rule, &obstacle->to_points));
  TRY(matrix_from_points(pool, basis, &obstacle->rule, &obstacle->from_points));
  if (!obstacle_moves(equation)) return STATUS_OK;
  const Expr rise = expr_derivative(equation->graph, equation->obstacle, VARIABLE_T);
  if (rise == EXPR_NONE) return STATUS_INPUT;
  return sampler_create(pool, on.fields, (ExprList){1, &rise}, &obstacle->rise);
}

Status obstacle_attach(Pool *mesh_pool, Obstacle *obstacle, const Plan *suspects) {
  obstacle->suspects = suspects;
  return projected_obstacle_create(mesh_pool, obstacle->on, &obstacle->rule, &obstacle->projected);
}

/* The cells that the border g = 0 crosses in unit time, if it is near this one. Counting that as a
 * speed keeps a step from jumping over places that the obstacle sweeps. */
static double border_rate(const Obstacle *obstacle, double time, LocalIndex cell,
                          double mean_height, double spread) {
  if (fabs(mean_height) >= 2 * spread) return 0;
  const Quadrature *rule = &obstacle->rule;
  double rises[MAX_POINTS], mean = 0;
  sampler_run_in_cell(obstacle->rise, time, obstacle->on.space->domain, cell, rule->count,
                      rule->points, rises);
  for (int q = 0; q < rule->count; q++) mean += rule->weights[q] * rises[q];
  return isfinite(mean) ? fabs(mean) / spread : 0;
}

/* `height` and `phi` are the cell's lane of a block. Returns at how many points phi had to rise. */
static int lift_cell(const Obstacle *obstacle, const double *height, double *phi) {
  const int modes = obstacle->on.space->basis.modes, lanes = obstacle->on.space->lanes;
  double gap[MAX_MODES], rise[MAX_POINTS];
  for (int i = 0; i < modes; i++) gap[i] = height[i * lanes] - phi[i * lanes];
  matrix_apply(&obstacle->to_points, gap, rise);
  int raised = 0;
  for (int q = 0; q < obstacle->rule.count; q++) {
    raised += rise[q] > 0;
    rise[q] = rise[q] > 0 ? rise[q] : 0;
  }
  if (raised == obstacle->rule.count) {
    for (int i = 0; i < modes; i++) phi[i * lanes] = height[i * lanes];
  } else if (raised > 0) {
    matrix_apply(&obstacle->from_points, rise, gap);
    for (int i = 0; i < modes; i++) phi[i * lanes] += gap[i];
  }
  return raised;
}

typedef struct {
  LaneSet at_all, partly; /* the second now hold a corner */
} Risen;

/* A bound on phi - g shows most cells to be clear. */
static Risen lift_block(const Obstacle *obstacle, LaneSet live, const double *height, double *phi) {
  const Space *space = obstacle->on.space;
  double clearance[MAX_MODES * MOST_LANES], spreads[MOST_LANES];
  for (int i = 0; i < space->basis.modes * space->lanes; i++) clearance[i] = phi[i] - height[i];
  mode_bounds_spreads(&obstacle->bounds, clearance, spreads);
  Risen risen = {0};
  for (int lane = 0; lane < space->lanes; lane++) {
    if (!(live >> lane & 1) || !(phi[lane] - height[lane] < spreads[lane])) continue;
    const int raised = lift_cell(obstacle, height + lane, phi + lane);
    risen.at_all |= (LaneSet)((raised > 0) << lane);
    risen.partly |= (LaneSet)((raised > 0 && raised < obstacle->rule.count) << lane);
  }
  return risen;
}

Status obstacle_apply(Obstacle *obstacle, double time, BlockList blocks, double *state,
                      double largest[MEASURES]) {
  const Space *space = obstacle->on.space;
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++) {
    const LocalIndex first = *block * space->lanes;
    const double *height;
    TRY(projected_obstacle_in_block(obstacle->projected, time, *block, &height));
    const Risen risen =
        lift_block(obstacle, blocks.live[*block], height, state + space_index(space, first, 0));
    if (obstacle->suspects) obstacle->suspects->cell_blocks[*block].suspect |= risen.partly;
    for (int lane = 0; lane < space->lanes; lane++) {
      const bool lifted = risen.at_all >> lane & 1;
      if (!(blocks.live[*block] >> lane & 1) || !(lifted || obstacle->rise)) continue;
      const double spread = mode_bounds_spread(&obstacle->bounds, height + lane, space->lanes);
      if (lifted) largest[MEASURE_DATA] = fmax(largest[MEASURE_DATA], fabs(height[lane]) + spread);
      if (obstacle->rise)
        largest[MEASURE_ADVECTION] =
            fmax(largest[MEASURE_ADVECTION],
                 border_rate(obstacle, time, first + lane, height[lane], spread));
    }
  }
  return STATUS_OK;
}
