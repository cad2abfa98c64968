/* At the points of a rule of degree 2k, phi is raised to the projection of g, and the rise is
 * projected back. Comparing with g itself would let phi creep upwards. On intervals and for Q^k
 * both projections interpolate, which makes this the maximum at the k + 1 Gauss points. */
#include "scheme/obstacle.h"

#include "element/element.h"
#include "scheme/space/sampler.h"

#include <limits.h>
#include <math.h>

enum { MOST_LANES = CHAR_BIT * sizeof(LaneSet) };

struct Obstacle {
  const Case *problem;
  const Space *space;
  Quadrature rule;
  Matrix to_points, from_points;
  double reach[MAX_MODES]; /* the largest size of each basis function at the points */
  Sampler *height;
  Sampler *rise;  /* dg/dt; NULL if g stands still */
  double *floors; /* the projection of g, as [block][mode][lane]; one block if g moves */
  Point points[MOST_LANES * MAX_POINTS]; /* of the block being projected */
  Label regions[MOST_LANES * MAX_POINTS];
};

bool obstacle_moves(const Case *problem) {
  return problem->obstacle != EXPR_NONE &&
         expr_variables(problem->graph, problem->obstacle) & USES(VARIABLE_T);
}

static int cells_in_block(const Space *space, LocalIndex block) {
  const LocalIndex left = space->domain->owned - block * space->lanes;
  return left < space->lanes ? left : space->lanes;
}

/* Fills `floor` with the projection of g, as [mode][lane]. */
static Status project_block(Obstacle *obstacle, double time, LocalIndex block, double *floor) {
  const Space *space = obstacle->space;
  const int cells = cells_in_block(space, block), count = obstacle->rule.count;
  Point *points = obstacle->points;
  double values[MOST_LANES * MAX_POINTS];
  for (int lane = 0; lane < cells; lane++) {
    const LocalIndex cell = block * space->lanes + lane;
    const CellMap map = cell_map(space->domain, cell);
    for (int q = 0; q < count; q++) {
      points[lane * count + q] = cell_map_point(&map, obstacle->rule.points[q]);
      obstacle->regions[lane * count + q] = space->domain->region[cell];
    }
  }
  sampler_run(obstacle->height, time, (size_t)cells * count, points, obstacle->regions, values);
  for (int lane = 0; lane < cells; lane++) {
    const double level = values[lane * count]; /* so that a constant has no higher modes */
    for (int i = lane * count; i < (lane + 1) * count; i++) {
      if (!isfinite(values[i]))
        FAIL(STATUS_INPUT,
             "%s: the formula gives %g at (%.9g, %.9g), t = %g; make it finite on the whole mesh",
             case_place(obstacle->problem, "obstacle"), fabs(values[i]), points[i].x, points[i].y,
             time);
      values[i] -= level;
    }
    double modes[MAX_MODES];
    matrix_apply(&obstacle->from_points, values + lane * count, modes);
    modes[0] += level;
    for (int i = 0; i < space->basis.modes; i++) floor[i * space->lanes + lane] = modes[i];
  }
  return STATUS_OK;
}

static Status create_rule(Pool *pool, Obstacle *obstacle) {
  const Basis *basis = &obstacle->space->basis;
  TRY(quadrature_create(pool, basis->shape, 2 * basis->degree, &obstacle->rule));
  TRY(matrix_to_points(pool, basis, &obstacle->rule, &obstacle->to_points));
  TRY(matrix_from_points(pool, basis, &obstacle->rule, &obstacle->from_points));
  const int count = obstacle->rule.count;
  for (int i = 0; i < basis->modes; i++)
    for (int q = 0; q < count; q++)
      obstacle->reach[i] =
          fmax(obstacle->reach[i], fabs(obstacle->to_points.entries[i * PADDED(count) + q]));
  return STATUS_OK;
}

Status obstacle_create(Pool *pool, OperatorSpec spec, const Space *space, Obstacle **created) {
  const Case *problem = spec.problem;
  *created = NULL;
  if (problem->obstacle == EXPR_NONE) return STATUS_OK;
  Obstacle *obstacle;
  ALLOCATE(pool, obstacle, 1);
  *created = obstacle;
  *obstacle = (Obstacle){.problem = problem, .space = space};
  TRY(create_rule(pool, obstacle));
  TRY(sampler_create(pool, problem, spec.fields, (ExprList){1, &problem->obstacle},
                     &obstacle->height));
  const size_t block_size = (size_t)space->basis.modes * space->lanes;
  if (obstacle_moves(problem)) {
    ALLOCATE(pool, obstacle->floors, block_size);
    const Expr rise = expr_derivative(problem->graph, problem->obstacle, VARIABLE_T);
    if (rise == EXPR_NONE) return STATUS_INPUT;
    return sampler_create(pool, problem, spec.fields, (ExprList){1, &rise}, &obstacle->rise);
  }
  ALLOCATE(pool, obstacle->floors, space->blocks * block_size);
  for (LocalIndex block = 0; block < space->blocks; block++)
    TRY(project_block(obstacle, 0, block, obstacle->floors + block * block_size));
  return STATUS_OK;
}

/* How far one lane of a block can stray from its mean at the points. */
static double spread(const Obstacle *obstacle, const double *modes) {
  double sum = 0;
  for (int i = 1; i < obstacle->space->basis.modes; i++)
    sum += obstacle->reach[i] * fabs(modes[i * obstacle->space->lanes]);
  return sum;
}

/* The cells that the border g = 0 crosses in unit time, if it is near this one. Counting that as a
 * speed keeps a step from jumping over places that the obstacle sweeps. */
static double border_rate(const Obstacle *obstacle, double time, LocalIndex cell,
                          const double *floor) {
  const double range = 2 * spread(obstacle, floor);
  if (fabs(floor[0]) >= range) return 0;
  const Quadrature *rule = &obstacle->rule;
  double rises[MAX_POINTS], mean = 0;
  sampler_run_in_cell(obstacle->rise, time, obstacle->space->domain, cell, rule->count,
                      rule->points, rises);
  for (int q = 0; q < rule->count; q++) mean += rule->weights[q] * rises[q];
  return isfinite(mean) ? fabs(mean) / range : 0;
}

/* For one lane of a block. Returns the size of what phi was raised to, or 0. */
static double lift_cell(const Obstacle *obstacle, const double *floor, double *phi) {
  const int modes = obstacle->space->basis.modes, lanes = obstacle->space->lanes;
  double gap[MAX_MODES], rise[MAX_POINTS], size = 0;
  for (int i = 0; i < modes; i++) gap[i] = floor[i * lanes] - phi[i * lanes];
  matrix_apply(&obstacle->to_points, gap, rise);
  int raised = 0;
  for (int q = 0; q < obstacle->rule.count; q++) {
    raised += rise[q] > 0;
    rise[q] = rise[q] > 0 ? rise[q] : 0;
  }
  if (raised == 0) return 0;
  const bool everywhere = raised == obstacle->rule.count;
  if (!everywhere) matrix_apply(&obstacle->from_points, rise, gap);
  for (int i = 0; i < modes; i++) {
    phi[i * lanes] = everywhere ? floor[i * lanes] : phi[i * lanes] + gap[i];
    size += fabs(floor[i * lanes]);
  }
  return size;
}

/* A bound on phi - g at the points shows most cells to be clear. */
static void lift_block(const Obstacle *obstacle, LaneSet live, const double *floor, double *phi,
                       double *largest_size) {
  const int modes = obstacle->space->basis.modes, lanes = obstacle->space->lanes;
  double clearance[MOST_LANES];
  for (int lane = 0; lane < lanes; lane++) clearance[lane] = phi[lane] - floor[lane];
  for (int i = 1; i < modes; i++)
    for (int lane = 0; lane < lanes; lane++)
      clearance[lane] -= obstacle->reach[i] * fabs(phi[i * lanes + lane] - floor[i * lanes + lane]);
  for (int lane = 0; lane < lanes; lane++)
    if (clearance[lane] < 0 && live >> lane & 1)
      *largest_size = fmax(*largest_size, lift_cell(obstacle, floor + lane, phi + lane));
}

Status obstacle_apply(Obstacle *obstacle, double time, BlockList blocks, double *state,
                      double largest[MEASURES]) {
  const Space *space = obstacle->space;
  for (LocalIndex i = 0; i < blocks.count; i++) {
    const LocalIndex block = blocks.items[i], first = block * space->lanes;
    const LaneSet live = blocks.live[block];
    double *floor = obstacle->floors;
    if (obstacle->rise)
      TRY(project_block(obstacle, time, block, floor));
    else
      floor += (size_t)block * space->basis.modes * space->lanes;
    for (int lane = 0; obstacle->rise && lane < space->lanes; lane++)
      if (live >> lane & 1)
        largest[MEASURE_ADVECTION] = fmax(largest[MEASURE_ADVECTION],
                                          border_rate(obstacle, time, first + lane, floor + lane));
    lift_block(obstacle, live, floor, state + space_index(space, first, 0), &largest[MEASURE_DATA]);
  }
  return STATUS_OK;
}
