#include "scheme/bounds.h"

#include "expr/algebra.h"
#include "parallel/agree.h"
#include "scheme/scheme.h"
#include "scheme/space/extremes.h"
#include "scheme/tuning.h"

#include <math.h>

/* This times the range, over the cells along a side squared, leaves a smooth extremum room. */
static const double MARGIN = 4;

/* A cell holds the foot of a steep ramp if it varies by more than FLAT times the range of phi, plus
 * PIT times what its mean is out of bounds. Levelling it would move the ramp. A speed that varies
 * can squeeze a whole front into such cells, so there only the first term counts. */
static const double FLAT = 0.02, PIT = 3;

/* Folds the walls' values in. Returns false if one is no constant. */
static bool include_walls(const Case *problem, double extremes[EXTREMES]) {
  for (int i = 0; i < problem->boundary_count; i++) {
    double value;
    if (problem->boundaries[i].value == EXPR_NONE) continue;
    if (!expr_is_number(problem->graph, problem->boundaries[i].value, &value)) return false;
    extremes[MINUS_LEAST] = fmax(extremes[MINUS_LEAST], -value);
    extremes[GREATEST] = fmax(extremes[GREATEST], value);
  }
  return true;
}

double bounds_constant_source(const Case *problem) {
  double extremes[EXTREMES] = {-INFINITY, -INFINITY}, value;
  if (!include_walls(problem, extremes) || isinf(extremes[MINUS_LEAST])) return 0;
  const Expr flat =
      expr_without(problem->graph, problem->hamiltonian, USES_GRADIENT | USES_HESSIAN);
  return flat != EXPR_NONE && expr_is_number(problem->graph, flat, &value) ? value : 0;
}

static bool has_other_source(const Operator *op, const double largest[MEASURES]) {
  const double round_off = 1e-12;
  return largest[MEASURE_SOURCE] > (1 + round_off) * fabs(op->constant_source);
}

Status bounds_find(const Operator *op, const double largest[MEASURES], double bounds[2]) {
  const Case *problem = op->spec.problem;
  const Domain *domain = op->spec.domain;
  bounds[0] = bounds[1] = 0;
  if (!op->viscous || has_other_source(op, largest) || problem->narrow_band) return STATUS_OK;
  const Expr start =
      problem->obstacle == EXPR_NONE
          ? problem->initial
          : expr_binary(problem->graph, OPERATION_MAX, problem->initial, problem->obstacle);
  TRY_ALL(domain->comm, start == EXPR_NONE ? STATUS_INPUT : STATUS_OK);
  double extremes[EXTREMES];
  TRY(find_extremes(op->spec, start, extremes));
  if (!include_walls(problem, extremes)) return STATUS_OK;
  const double margin =
      MARGIN * (extremes[MINUS_LEAST] + extremes[GREATEST]) / pow(cells_along_side(domain), 2);
  const double source = op->constant_source;
  bounds[0] = source > 0 ? -INFINITY : -extremes[MINUS_LEAST] - margin;
  bounds[1] =
      problem->obstacle == EXPR_NONE && source >= 0 ? extremes[GREATEST] + margin : INFINITY;
  return STATUS_OK;
}

void bounds_keep(const Operator *op, const double largest[MEASURES], double bounds[2],
                 double *state) {
  if (has_other_source(op, largest)) bounds[0] = bounds[1] = 0;
  if (bounds[0] == bounds[1]) return;
  if (-largest[MEASURE_LOWEST] >= bounds[0] && largest[MEASURE_HIGHEST] <= bounds[1]) return;
  const Space *space = &op->space;
  const Case *problem = op->spec.problem;
  const double pit = expr_variables(problem->graph, problem->hamiltonian) & USES_PLACE ? 0 : PIT;
  for (LocalIndex block = 0; block < space->blocks; block++) {
    double *means = state + (size_t)block * space->width * space->lanes;
    for (int lane = 0; lane < space->lanes; lane++) {
      const LocalIndex cell = block * space->lanes + lane;
      if (cell >= space->domain->owned || (means[lane] >= bounds[0] && means[lane] <= bounds[1]))
        continue;
      double variation = 0;
      for (int i = 1; i < space->basis.modes; i++)
        variation += fabs(means[i * space->lanes + lane]);
      const double level[MAX_MODES] = {means[lane] < bounds[0] ? bounds[0] : bounds[1]};
      if (variation > FLAT * (largest[MEASURE_HIGHEST] + largest[MEASURE_LOWEST]) +
                          pit * fabs(means[lane] - level[0]))
        continue;
      space_write(space, state, cell, level);
    }
  }
}
