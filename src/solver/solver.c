#include "solver/solver.h"

#include "output/folder.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "scheme/band/band.h"
#include "scheme/safeguard/safeguard.h"
#include "solver/capacity.h"
#include "solver/fronts.h"
#include "solver/inputs.h"
#include "solver/petsc_options.h"
#include "solver/session.h"

#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CASE_FILE_LIMIT = 16 << 20 };

/* Scattered parts give every rank a share of a narrow band, wherever it is. */
enum { BAND_PARTS_PER_RANK = 16 };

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
                             .arrays = solver->arrays};
  TRY_ALL(solver->comm, case_parse(pool, parsed, &solver->problem));
  return inputs_settle(solver);
}

static Status admit(void *context, Shape shape, GlobalId cells) {
  (void)shape;
  const Solver *solver = context;
  const RunSize size = {.cells = cells,
                        .ranks = comm_size(solver->comm),
                        .needs = solver->needs,
                        .rasters = capacity_of_rasters(solver->comm, &solver->problem)};
  TRY(capacity_check_indices(size));
  return capacity_check_memory(solver->comm, size);
}

Expr solver_error_region(const Solver *solver) {
  const Case *problem = &solver->problem;
  return problem->error_region == EXPR_NONE ? expr_number(problem->graph, 1)
                                            : problem->error_region;
}

static Status create_exact_sampler(Solver *solver) {
  const Case *problem = &solver->problem;
  if (problem->exact == EXPR_NONE) return STATUS_OK;
  const Expr formulas[] = {problem->exact, solver_error_region(solver)};
  if (formulas[1] == EXPR_NONE) return STATUS_SYSTEM;
  return sampler_create(&solver->pool, solver->fields, (ExprList){COUNT_OF(formulas), formulas},
                        &solver->exact);
}

/* The march moves a thin front across the mesh, so scattered parts suit it as they do a band. */
static Status build_one_pass(Solver *solver, Shape shape) {
  Pool *pool = &solver->pool;
  const Case *problem = &solver->problem;
  solver->needs.modes = solver->needs.width = grid_basis(shape, problem->degree).modes;
  TRY_ALL(solver->comm, one_pass_check(problem, shape, &solver->needs.bytes_per_cell));
  const DomainSpec spec = {
      .problem = problem, .parts_per_rank = BAND_PARTS_PER_RANK, .admit = admit, .context = solver};
  TRY(domain_create(pool, solver->comm, spec, &solver->domain));
  TRY(fields_create(pool, problem, &solver->domain, &solver->fields));
  TRY(one_pass_create(pool, problem, &solver->domain, solver->fields, &solver->one_pass));
  solver->quantities = solver->one_pass->quantities;
  if (problem->exact == EXPR_NONE ||
      !(expr_variables(problem->graph, problem->exact) & USES(VARIABLE_T)))
    return comm_agree(solver->comm, create_exact_sampler(solver));
  notice("`exact` depends on t, so it is no arrival time; no errors are measured");
  return STATUS_OK;
}

Status solver_build(Solver *solver) {
  Pool *pool = &solver->pool;
  const Case *problem = &solver->problem;
  const Shape shape = problem->mesh.file ? SHAPE_TRIANGLE : problem->mesh.shape;
  if (problem->solve == SOLVE_ARRIVAL) return build_one_pass(solver, shape);
  TRY_ALL(solver->comm, operator_check(problem, shape, &solver->needs));
  solver->needs.bytes_per_cell += fronts_bytes_per_cell(problem, shape);
  const DomainSpec spec = {.problem = problem,
                           .single_rank = solver->needs.single_rank,
                           .parts_per_rank = problem->narrow_band ? BAND_PARTS_PER_RANK : 1,
                           .admit = admit,
                           .context = solver};
  TRY(domain_create(pool, solver->comm, spec, &solver->domain));
  TRY(fields_create(pool, problem, &solver->domain, &solver->fields));
  TRY(operator_create(pool, (OperatorSpec){problem, &solver->domain, solver->fields}, &solver->op));
  TRY(stepper_create(pool, problem, solver->op, &solver->stepper));
  TRY_ALL(solver->comm, create_exact_sampler(solver));

  CellArray *phi = solver->stored.items + solver->stored.count++;
  *phi = (CellArray){"phi", solver_space(solver), stepper_state(solver->stepper),
                     safeguard_linear_cells(operator_safeguard(solver->op))};
  solver->quantities.items[solver->quantities.count++] = quantity_of_array(phi);
  const Kept *kept = operator_kept(solver->op);
  for (int i = 0; i < kept->count; i++)
    solver->stored.items[solver->stored.count++] =
        (CellArray){kept->name[i], &kept->space[i], kept->values[i], NULL};
  return fronts_create(solver);
}

Status solver_build_variant(Pool *pool, MPI_Comm comm, Case problem, Solver **solver) {
  TRY(solver_for_one_call(pool, comm, solver));
  (*solver)->problem = problem;
  session_mute(true);
  const Status status = solver_build(*solver);
  session_mute(false);
  return status;
}

Status solver_start(Solver *solver) {
  TRY(solver->one_pass ? one_pass_solve(solver->one_pass) : stepper_start(solver->stepper));
  return comm_agree(solver->comm, petsc_options_check());
}

static void sample_exact(void *context, LocalIndex cell, int count, const Point *reference,
                         double *values) {
  Solver *solver = context;
  sampler_run_in_cell(solver->exact, solver_time(solver), &solver->domain, cell, count, reference,
                      values);
}

Status solver_distance(const Solver *solver, ReferenceSampler *sample, void *context,
                       Norms *norms) {
  const Reference reference = {sample, context, solver->problem.error_points,
                               solver->op ? operator_band(solver->op) : NULL};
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
