#include "solver/solver.h"

#include "implicit/steady.h"
#include "output/folder.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/interval/feng_lewis.h"
#include "solver/adapting.h"
#include "solver/inputs.h"
#include "solver/one_pass_adapting.h"
#include "solver/petsc_options.h"
#include "solver/session.h"
#include "stepper/march.h"

#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CASE_FILE_LIMIT = 16 << 20 };

static Status allocate_here(Solver **solver) {
  *solver = calloc(1, sizeof **solver);
  if (!*solver) FAIL(STATUS_SYSTEM, "out of memory");
  return STATUS_OK;
}

Status solver_allocate(MPI_Comm comm, Solver **solver) {
  const Status status = comm_agree(comm, allocate_here(solver));
  if (status != STATUS_OK || !*solver) {
    free(*solver);
    *solver = NULL;
    return STATUS_SYSTEM;
  }
  MPI_Comm_dup(comm, &(*solver)->comm);
  (*solver)->errors_time = NAN;
  return STATUS_OK;
}

void solver_destroy(void *resource) {
  Solver *solver = resource;
  pool_clear(&solver->mesh_pool);
  pool_clear(&solver->pool);
  MPI_Comm_free(&solver->comm);
  free(solver);
}

Status solver_for_one_call(Pool *pool, MPI_Comm comm, Solver **solver) {
  TRY(session_enter(pool, comm));
  TRY(solver_allocate(comm, solver));
  return pool_defer(pool, solver_destroy, *solver);
}

/* The absolute path of the folder that `file` is in. */
static Status find_folder(Pool *pool, const char *file, Bytes *folder) {
  char *copy;
  TRY(pool_format(pool, &copy, "%s", file));
  return folder_resolve(pool, dirname(copy), folder);
}

Status solver_read_case(Solver *solver, hjdg_case source) {
  Pool *pool = &solver->pool;
  if (!source.file == !source.text)
    FAIL(STATUS_INPUT, "a case needs either a file or a text; give exactly one of them");
  Bytes bytes = {0}, folder = {0};
  if (source.file) TRY(comm_read_file(pool, solver->comm, source.file, CASE_FILE_LIMIT, &bytes));
  char *name = NULL;
  TRY_ALL(solver->comm, pool_format(pool, &name, "%s", source.file ? source.file : "case"));
  TRY_ON_ROOT(solver->comm, find_folder(pool, name, &folder));
  TRY(comm_share_bytes(pool, solver->comm, &folder));
  const CaseSource parsed = {.name = name,
                             .folder = folder.data,
                             .bytes = source.text ? source.text : bytes.data,
                             .size = source.text ? strlen(source.text) : bytes.size,
                             .setting_count = source.settings.count,
                             .settings = source.settings.items,
                             .array_count = solver->array_count,
                             .arrays = solver->arrays,
                             .open_ended = solver->open_ended};
  TRY_ALL(solver->comm, case_parse(pool, parsed, &solver->problem));
  return inputs_settle(solver);
}

Expr solver_error_region(const Solver *solver) {
  const Case *problem = &solver->problem;
  return problem->error_region == EXPR_NONE ? expr_number(problem->graph, 1)
                                            : problem->error_region;
}

Status solver_build_variant(Pool *pool, MPI_Comm comm, Case problem, Solver **solver) {
  TRY(solver_for_one_call(pool, comm, solver));
  (*solver)->problem = problem;
  session_mute(true);
  const Status status = solver_build(*solver);
  session_mute(false);
  return status;
}

static Status start_phi(Solver *solver) {
  const Case *problem = &solver->problem;
  if (problem->initial != EXPR_NONE) TRY(operator_start(solver->op));
  if (!problem->steady) return stepper_start(solver->stepper);
  if (!operator_feng_lewis(solver->op)) return march_to_rest(solver->stepper, solver->op);
  return steady_solve(&operator_feng_lewis(solver->op)->line, problem->steady_solver,
                      solver_phi(solver)->values);
}

static Status solve_in_one_pass(Solver *solver) {
  TRY(solver->problem.adapt.tolerance > 0 ? one_pass_adapt(solver)
                                          : one_pass_solve(solver->one_pass));
  one_pass_explain(solver->one_pass);
  return STATUS_OK;
}

Status solver_start(Solver *solver) {
  TRY(solver->one_pass   ? solve_in_one_pass(solver)
      : solver->adapting ? adapting_start(solver, start_phi)
                         : start_phi(solver));
  return comm_agree(solver->comm, petsc_options_check());
}

Status solver_advance(Solver *solver, Advance advance) {
  return solver->adapting ? adapting_advance(solver, advance)
                          : stepper_advance(solver->stepper, advance);
}

Status solver_locate_probes(Solver *solver, int count, const Point *points) {
  if (count == 0) return STATUS_OK;
  return probes_locate(&solver->mesh_pool, solver_space(solver), count, points, &solver->probes);
}

static void sample_exact(void *context, LocalIndex cell, int count, const Point *reference,
                         double *values) {
  Solver *solver = context;
  sampler_run_in_cell(solver->exact, solver_time(solver), &solver->domain, cell, count, reference,
                      values);
}

static bool is_inner_cell(const void *band, LocalIndex cell) { return band_is_inner(band, cell); }

Status solver_distance(const Solver *solver, ReferenceSampler *sample, void *context,
                       Norms *norms) {
  const Band *band = solver->op ? operator_band(solver->op) : NULL;
  const Reference reference = {sample, context, solver->problem.error_points,
                               band ? is_inner_cell : NULL, band};
  return norms_of_difference(solver_space(solver), solver->quantities.items[0], reference, norms);
}

Status solver_errors(Solver *solver, Norms *errors) {
  if (!solver->exact)
    FAIL(STATUS_INPUT, "there is nothing to measure errors against; add `exact` to the case");
  if (solver->errors_time != solver_time(solver))
    TRY(solver_distance(solver, sample_exact, solver, &solver->errors));
  solver->errors_time = solver_time(solver);
  *errors = solver->errors;
  return STATUS_OK;
}
