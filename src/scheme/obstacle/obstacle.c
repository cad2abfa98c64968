/* At the points of a rule of degree 2k, phi is raised to the projection of g, and the rise is
 * projected back. Comparing with g itself would let phi creep upwards. On intervals and for Q^k
 * both projections interpolate, which makes this the maximum at the k + 1 Gauss points.
 *
 * Where phi leaves g it has a corner. Viscosity delays a corner that travels with a front, while
 * one that lingers undershoots and wears down what lies beside it. So a stabilised run counts how
 * long each cell has been lifted, in crossings: the time that the front takes to pass a cell. It
 * has little viscosity during the first, and after that is lifted further than g asks. */
#include "scheme/obstacle/obstacle.h"

#include "parallel/agree.h"
#include "scheme/scheme.h"
#include "scheme/space/outline.h"
#include "scheme/space/sampler.h"

#include <math.h>

static const double CROSSING = 1.5;    /* cell sizes */
static const double OLDEST = 3;        /* crossings */
static const double EXTRA_LIFT = 2;    /* times the mean rise, for each crossing after the first */
static const double STEEPEST_RIM = 10; /* times the slope of phi; a steeper one leaks */

struct Obstacle {
  const Operator *op;
  Outline outline;
  Quadrature rule;
  Matrix to_points, from_points;
  Relief *relief;
  Sampler *rise; /* dg/dt; NULL if g stands still */
  double *contact;
};

static Status create_locally(Pool *pool, Operator *op) {
  const Case *problem = op->spec.problem;
  const Basis *basis = &op->space.basis;
  Obstacle *obstacle;
  ALLOCATE(pool, obstacle, 1);
  op->obstacle = obstacle;
  *obstacle = (Obstacle){.op = op, .outline = outline_create(&op->space)};
  TRY(quadrature_create(pool, basis->shape, 2 * basis->degree, &obstacle->rule));
  TRY(matrix_to_points(pool, basis, &obstacle->rule, &obstacle->to_points));
  TRY(matrix_from_points(pool, basis, &obstacle->rule, &obstacle->from_points));
  TRY(operator_keep(pool, op, "contact", &obstacle->contact));
  TRY(relief_create(pool, op->spec, &op->space, &op->element, &obstacle->rule, &obstacle->relief));
  if (!obstacle_moves(problem)) return STATUS_OK;
  const Expr rise = expr_derivative(problem->graph, problem->obstacle, VARIABLE_T);
  if (rise == EXPR_NONE) return STATUS_INPUT;
  return sampler_create(pool, problem, op->spec.fields, (ExprList){1, &rise}, &obstacle->rise);
}

/* On this rank, at the start. */
static Status find_slope_at_rim(const Operator *op, double *steepest) {
  const Obstacle *obstacle = op->obstacle;
  const Space *space = &op->space;
  const double *heights = NULL;
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    if (cell % space->lanes == 0)
      TRY(relief_in_block(obstacle->relief, 0, cell / space->lanes, &heights));
    const double *height = heights + cell % space->lanes;
    if (outline_may_vanish(&obstacle->outline, height, space->lanes))
      *steepest = fmax(*steepest, outline_slope(&obstacle->outline, cell, height, space->lanes));
  }
  return STATUS_OK;
}

Status obstacle_create(Pool *pool, Operator *op) {
  MPI_Comm comm = op->spec.domain->comm;
  if (op->spec.problem->obstacle == EXPR_NONE) return STATUS_OK;
  TRY_ALL(comm, create_locally(pool, op));
  if (!op->viscous || op->initial_slope == 0) return STATUS_OK;
  double at_rim = 0;
  TRY_ALL(comm, find_slope_at_rim(op, &at_rim));
  MPI_Allreduce(MPI_IN_PLACE, &at_rim, 1, MPI_DOUBLE, MPI_MAX, comm);
  if (at_rim > STEEPEST_RIM * op->initial_slope)
    notice("%s: it is %.0f times as steep as the initial phi, so the front may run ahead along its "
           "rim; divide it by that, which leaves the rim in place",
           case_place(op->spec.problem, "obstacle"), at_rim / op->initial_slope);
  return STATUS_OK;
}

/* The cells that the border g = 0 crosses in unit time, if it is near this one. Counting that as a
 * speed keeps a step from jumping over places that the obstacle sweeps. */
static double border_rate(const Obstacle *obstacle, double time, LocalIndex cell,
                          double mean_height, double spread) {
  if (fabs(mean_height) >= 2 * spread) return 0;
  const Quadrature *rule = &obstacle->rule;
  double rises[MAX_POINTS], mean = 0;
  sampler_run_in_cell(obstacle->rise, time, obstacle->op->spec.domain, cell, rule->count,
                      rule->points, rises);
  for (int q = 0; q < rule->count; q++) mean += rule->weights[q] * rises[q];
  return isfinite(mean) ? fabs(mean) / spread : 0;
}

/* The age of a contact, after a step that had to raise phi by `rise`. */
static double older(const Obstacle *obstacle, LocalIndex cell, double age, double rise) {
  if (age >= OLDEST) return OLDEST;
  const Domain *domain = obstacle->op->spec.domain;
  const double measure = cell_map(domain, cell).measure;
  const double size = domain->shape == SHAPE_SEGMENT ? measure : sqrt(measure);
  /* At high degree the rise has narrow peaks, which overstate it. */
  const double peaks = fmax(1, obstacle->op->space.basis.degree / 3.0);
  return fmin(age + rise / (CROSSING * peaks * size * obstacle->op->initial_slope), OLDEST);
}

/* `height` and `phi` are the cell's lane of a block. */
static void lift_cell(Obstacle *obstacle, LocalIndex cell, const double *height, double *phi) {
  const int modes = obstacle->op->space.basis.modes, lanes = obstacle->op->space.lanes;
  double gap[MAX_MODES], rise[MAX_POINTS], highest = 0;
  for (int i = 0; i < modes; i++) gap[i] = height[i * lanes] - phi[i * lanes];
  matrix_apply(&obstacle->to_points, gap, rise);
  int raised = 0;
  for (int q = 0; q < obstacle->rule.count; q++) {
    raised += rise[q] > 0;
    rise[q] = rise[q] > 0 ? rise[q] : 0;
    highest = rise[q] > highest ? rise[q] : highest;
  }
  if (raised == 0) return;
  const double age = fabs(obstacle->contact[cell]);
  obstacle->contact[cell] = older(obstacle, cell, age, highest);
  if (raised == obstacle->rule.count) {
    for (int i = 0; i < modes; i++) phi[i * lanes] = height[i * lanes];
    return;
  }
  matrix_apply(&obstacle->from_points, rise, gap);
  if (obstacle->op->viscous && age > 1) gap[0] *= 1 + EXTRA_LIFT * (age - 1);
  for (int i = 0; i < modes; i++) phi[i * lanes] += gap[i];
}

/* A bound on phi - g shows most cells to be clear. */
static void lift_block(Obstacle *obstacle, LocalIndex first, LaneSet live, const double *height,
                       double *phi) {
  const Space *space = &obstacle->op->space;
  double clearance[MAX_MODES * MOST_LANES], spreads[MOST_LANES];
  for (int i = 0; i < space->basis.modes * space->lanes; i++) clearance[i] = phi[i] - height[i];
  outline_spreads(&obstacle->outline, clearance, spreads);
  for (int lane = 0; lane < space->lanes; lane++) {
    if (!(live >> lane & 1)) continue;
    obstacle->contact[first + lane] = -fabs(obstacle->contact[first + lane]);
    if (phi[lane] - height[lane] < spreads[lane])
      lift_cell(obstacle, first + lane, height + lane, phi + lane);
  }
}

Status obstacle_apply(Obstacle *obstacle, double time, BlockList blocks, double *state,
                      double largest[MEASURES]) {
  const Space *space = &obstacle->op->space;
  for (const LocalIndex *block = blocks.items; block < blocks.items + blocks.count; block++) {
    const LocalIndex first = *block * space->lanes;
    const double *height;
    TRY(relief_in_block(obstacle->relief, time, *block, &height));
    lift_block(obstacle, first, blocks.live[*block], height, state + space_index(space, first, 0));
    for (int lane = 0; lane < space->lanes; lane++) {
      const bool lifted = obstacle->contact[first + lane] > 0;
      if (!(blocks.live[*block] >> lane & 1) || !(lifted || obstacle->rise)) continue;
      const double spread = outline_spread(&obstacle->outline, height + lane, space->lanes);
      if (lifted) largest[MEASURE_DATA] = fmax(largest[MEASURE_DATA], fabs(height[lane]) + spread);
      if (obstacle->rise)
        largest[MEASURE_ADVECTION] =
            fmax(largest[MEASURE_ADVECTION],
                 border_rate(obstacle, time, first + lane, height[lane], spread));
    }
  }
  return STATUS_OK;
}

const double *obstacle_contact(const Obstacle *obstacle) { return obstacle->contact; }
const Relief *obstacle_relief(const Obstacle *obstacle) { return obstacle->relief; }
