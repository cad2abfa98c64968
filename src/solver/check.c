/* Sizes a run from a trial on a coarse copy of its mesh. */
#include "expr/algebra.h"
#include "parallel/agree.h"
#include "solver/capacity.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/maps.h"
#include "solver/solver_paths.h"

#include <math.h>

/* A trial mesh is refined up to the first size, to resolve the speeds, and a box is coarsened down
 * to the second. */
enum { FEW_CELLS = 4096, MANY_CELLS = 262144 };

/* More cells than a GlobalId can count. */
#define COUNTLESS_CELLS 9e18

static CaseMesh coarsen_box(CaseMesh mesh) {
  const int dimension = shape_dimension(mesh.shape);
  while (!mesh.file &&
         (double)mesh.cells[0] * (dimension == 2 ? (double)mesh.cells[1] : 1) > MANY_CELLS)
    for (int axis = 0; axis < dimension; axis++) mesh.cells[axis] = (mesh.cells[axis] + 1) / 2;
  return mesh;
}

/* A region may be too small for the trial's mesh to show, so it becomes a part of the initial data.
 */
static Status fold_regions(Pool *pool, Case *problem) {
  const FrontSource *sources = problem->sources, *end = sources + problem->source_count;
  ALLOCATE(pool, problem->sources, problem->source_count);
  for (problem->source_count = 0; sources < end; sources++) {
    if (sources->kind != SOURCE_INSIDE) {
      problem->sources[problem->source_count++] = *sources;
      continue;
    }
    problem->initial =
        problem->initial == EXPR_NONE
            ? sources->inside
            : expr_binary(problem->graph, OPERATION_MIN, problem->initial, sources->inside);
    if (problem->initial == EXPR_NONE) return STATUS_INPUT;
  }
  return STATUS_OK;
}

static Status build_trial(Pool *pool, MPI_Comm comm, const Case *full, Solver **trial) {
  TRY(solver_for_one_call(pool, comm, trial));
  (*trial)->problem = *full;
  (*trial)->problem.mesh = coarsen_box(full->mesh);
  (*trial)->problem.refine = 0;
  (*trial)->problem.adapt.max_levels = 0;
  const bool coarser = full->refine > 0 || (*trial)->problem.mesh.cells[0] != full->mesh.cells[0];
  if (coarser && full->source_count) TRY_ALL(comm, fold_regions(pool, &(*trial)->problem));
  TRY(solver_build(*trial));
  const int children = 1 << shape_dimension((*trial)->domain.shape);
  Case finer = (*trial)->problem;
  for (GlobalId cells = (*trial)->domain.global_cells * children;
       cells <= FEW_CELLS && finer.refine < full->refine; cells *= children)
    finer.refine++;
  return finer.refine == 0 ? STATUS_OK : solver_build_variant(pool, comm, finer, trial);
}

/* By how much the full mesh has more cells than the trial's, and shorter ones. */
typedef struct {
  double cells, length;
} Growth;

static Growth growth_from_trial(const Case *full, const Solver *trial) {
  const int dimension = shape_dimension(trial->domain.shape);
  const double halvings = ldexp(1, full->refine - trial->problem.refine);
  Growth growth = {1, 1};
  for (int axis = 0; axis < dimension; axis++) {
    const double along = full->mesh.file ? halvings
                                         : halvings * (double)full->mesh.cells[axis] /
                                               (double)trial->problem.mesh.cells[axis];
    growth = (Growth){growth.cells * along, fmax(growth.length, along)};
  }
  return growth;
}

static Status forecast_levels(const Solver *trial, Growth growth, hjdg_step_forecast *forecast,
                              double *stretch) {
  SCRATCH(scratch);
  LocalSettings local =
      trial->one_pass ? local_settings(&trial->problem) : stepper_local_settings(trial->stepper);
  *forecast = (hjdg_step_forecast){.hindrance = local.hindrance};
  *stretch = 1;
  if (local.hindrance) return STATUS_OK;
  Grading grading;
  local.grading.finer = growth.length;
  TRY(grading_create(&scratch, operator_tiled(trial->op), local.grading, &grading));
  const LevelForecast found = grading.forecast;
  *stretch = found.stretch;
  *forecast = (hjdg_step_forecast){.levels = found.levels,
                                   .gain = found.gain,
                                   .ideal_gain = found.ideal_gain,
                                   .x = found.shortest.centre.x,
                                   .y = found.shortest.centre.y,
                                   .size = found.shortest.diameter / growth.length};
  return STATUS_OK;
}

static double estimate_steps(const Case *full, const Solver *trial, Growth growth, double stretch) {
  if (full->solve != SOLVE_EVOLUTION || full->end_time == 0) return 0;
  const int order = expr_variables(full->graph, full->hamiltonian) & USES_HESSIAN ? 2 : 1;
  const Progress *progress = stepper_progress(trial->stepper);
  const double step =
      full->time_step > 0
          ? full->time_step
          : fmin(stretch * progress->next_step, progress->longest_step) / pow(growth.length, order);
  const double interval =
      full->output.every > 0 ? fmin(full->output.every, full->end_time) : full->end_time;
  return round(fmax(1, ceil(interval / step)) * full->end_time / interval);
}

hjdg_status hjdg_check(MPI_Comm comm, hjdg_case source, int ranks, hjdg_estimate *estimate) {
  hjdg_step_forecast unused;
  return hjdg_check_steps(comm, source, ranks, estimate, &unused);
}

hjdg_status hjdg_check_steps(MPI_Comm comm, hjdg_case source, int ranks, hjdg_estimate *estimate,
                             hjdg_step_forecast *forecast) {
  SCRATCH(scratch);
  if (ranks < 1) FAIL(STATUS_INPUT, "%d ranks cannot run a case; give at least 1", ranks);
  Solver *reader, *trial;
  TRY(solver_for_one_call(&scratch, comm, &reader));
  TRY(solver_read_case(reader, source));
  const Case *full = &reader->problem;
  TRY(build_trial(&scratch, comm, full, &trial));
  TRY(solver_read_probes(trial));
  TRY(solver_prepare_paths(trial));
  if (!trial->one_pass) {
    TRY(maps_prepare(trial));
    TRY(solver_start(trial));
    TRY(fronts_start(trial));
  }

  if (full->adapt.tolerance > 0)
    notice("these figures are for the given mesh; `adapt` will add cells and steps, within "
           "adapt.max_cells and the memory");
  const Growth growth = growth_from_trial(full, trial);
  const double cells = round((double)trial->domain.global_cells * growth.cells);
  const RunSize size = {.cells = (GlobalId)fmin(cells, COUNTLESS_CELLS),
                        .ranks = ranks,
                        .needs = trial->needs,
                        .rasters = capacity_of_rasters(comm, full)};
  TRY(capacity_check_indices(size));
  double stretch;
  TRY(forecast_levels(trial, growth, forecast, &stretch));
  *estimate = (hjdg_estimate){.cells = size.cells,
                              .dofs = size.cells * trial->needs.modes,
                              .steps = estimate_steps(full, trial, growth, stretch),
                              .bytes_per_rank = capacity_bytes_per_rank(size),
                              .checkpoint_bytes =
                                  (double)cell_fields_bytes(&trial->cell_fields) * growth.cells,
                              .compiled = trial->one_pass || operator_is_compiled(trial->op)};
  return STATUS_OK;
}
