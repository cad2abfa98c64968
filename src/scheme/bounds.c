#include "scheme/bounds.h"

#include "parallel/agree.h"
#include "scheme/scheme.h"
#include "scheme/space/sampler.h"
#include "scheme/tuning.h"

#include <math.h>

enum { SAMPLING_DEGREE = 4 };

/* A smooth extremum lies between the samples: this times the range, over the cells along a side
 * squared, leaves it room. */
static const double MARGIN = 4;

/* A cell that varies by more than this part of the range of phi holds the foot of a steep ramp.
 * Levelling it would move the ramp. */
static const double FLAT = 0.02;

/* Folds the walls' values in as sample_start does. Returns false if one is no constant. */
static bool include_walls(const Case *problem, double extremes[2]) {
  for (int i = 0; i < problem->boundary_count; i++) {
    double value;
    if (problem->boundaries[i].value == EXPR_NONE) continue;
    if (!expr_is_number(problem->graph, problem->boundaries[i].value, &value)) return false;
    extremes[0] = fmax(extremes[0], -value);
    extremes[1] = fmax(extremes[1], value);
  }
  return true;
}

double bounds_constant_source(const Case *problem) {
  double extremes[2] = {-INFINITY, -INFINITY}, value;
  if (!include_walls(problem, extremes) || isinf(extremes[0])) return 0;
  const Expr flat =
      expr_without(problem->graph, problem->hamiltonian, USES_GRADIENT | USES_HESSIAN);
  return flat != EXPR_NONE && expr_is_number(problem->graph, flat, &value) ? value : 0;
}

static bool has_other_source(const Operator *op, const double largest[MEASURES]) {
  const double round_off = 1e-12;
  return largest[MEASURE_SOURCE] > (1 + round_off) * fabs(op->constant_source);
}

/* Leaves minus the least value, and the greatest. */
static Status sample_start(OperatorSpec spec, double extremes[2]) {
  SCRATCH(scratch);
  const Case *problem = spec.problem;
  const Expr start = problem->obstacle == EXPR_NONE
                         ? problem->initial
                         : expr_apply(problem->graph, OPERATION_MAX, problem->initial,
                                      problem->obstacle, EXPR_NONE);
  if (start == EXPR_NONE) return STATUS_INPUT;
  Sampler *sampler;
  Quadrature rule;
  TRY(sampler_create(&scratch, problem, spec.fields, (ExprList){1, &start}, &sampler));
  TRY(quadrature_create(&scratch, spec.domain->shape, SAMPLING_DEGREE, &rule));
  RESIZE(&scratch, rule.points, rule.count + spec.domain->faces);
  for (int corner = 0; corner < spec.domain->faces; corner++)
    rule.points[rule.count++] = reference_face_point(spec.domain->shape, corner, 0);
  for (LocalIndex cell = 0; cell < spec.domain->owned; cell++) {
    double values[MAX_POINTS];
    sampler_run_in_cell(sampler, 0, spec.domain, cell, rule.count, rule.points, values);
    for (int q = 0; q < rule.count; q++) {
      extremes[0] = fmax(extremes[0], -values[q]);
      extremes[1] = fmax(extremes[1], values[q]);
    }
  }
  return STATUS_OK;
}

Status bounds_find(const Operator *op, const double largest[MEASURES], double bounds[2]) {
  const Case *problem = op->spec.problem;
  const Domain *domain = op->spec.domain;
  bounds[0] = bounds[1] = 0;
  double extremes[2] = {-INFINITY, -INFINITY};
  if (!op->viscous || has_other_source(op, largest) || problem->narrow_band ||
      !include_walls(problem, extremes))
    return STATUS_OK;
  TRY_ALL(domain->comm, sample_start(op->spec, extremes));
  MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, domain->comm);
  const double margin = MARGIN * (extremes[0] + extremes[1]) / pow(cells_along_side(domain), 2);
  const double source = op->constant_source;
  bounds[0] = source > 0 ? -INFINITY : -extremes[0] - margin;
  bounds[1] = problem->obstacle == EXPR_NONE && source >= 0 ? extremes[1] + margin : INFINITY;
  return STATUS_OK;
}

void bounds_keep(const Operator *op, const double largest[MEASURES], double bounds[2],
                 double *state) {
  if (has_other_source(op, largest)) bounds[0] = bounds[1] = 0;
  if (bounds[0] == bounds[1]) return;
  if (-largest[MEASURE_LOWEST] >= bounds[0] && largest[MEASURE_HIGHEST] <= bounds[1]) return;
  const Space *space = &op->space;
  for (LocalIndex block = 0; block < space->blocks; block++) {
    double *means = state + (size_t)block * space->width * space->lanes;
    for (int lane = 0; lane < space->lanes; lane++) {
      const LocalIndex cell = block * space->lanes + lane;
      if (cell >= space->domain->owned || (means[lane] >= bounds[0] && means[lane] <= bounds[1]))
        continue;
      double variation = 0;
      for (int i = 1; i < space->basis.modes; i++)
        variation += fabs(means[i * space->lanes + lane]);
      if (variation > FLAT * (largest[MEASURE_HIGHEST] + largest[MEASURE_LOWEST])) continue;
      const double level[MAX_MODES] = {means[lane] < bounds[0] ? bounds[0] : bounds[1]};
      space_write(space, state, cell, level);
    }
  }
}
