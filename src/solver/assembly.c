/* Makes the parts of a solver once, and lays them out on each mesh that the run goes through. */
#include "output/gradient.h"
#include "parallel/agree.h"
#include "parallel/distribute.h"
#include "parallel/scatter.h"
#include "scheme/levels/deal.h"
#include "solver/actions.h"
#include "solver/adapting.h"
#include "solver/capacity.h"
#include "solver/edits.h"
#include "solver/fronts.h"

#include <math.h>

/* Scattered parts give every rank a share of a narrow band, wherever it is. */
enum { BAND_PARTS_PER_RANK = 16 };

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

static Status load_first_mesh(Solver *solver, bool thin_front) {
  const DomainSpec spec = {.problem = &solver->problem,
                           .single_rank = solver->needs.single_rank,
                           .parts_per_rank = thin_front ? BAND_PARTS_PER_RANK : 1,
                           .admit = admit,
                           .context = solver};
  TRY(domain_create(&solver->mesh_pool, solver->comm, spec, &solver->domain));
  TRY_ALL(solver->comm, labels_copy(&solver->pool, &solver->domain.labels));
  return fields_create(&solver->pool, &solver->problem, &solver->domain, &solver->fields);
}

static Status create_exact_sampler(Solver *solver) {
  const Case *problem = &solver->problem;
  if (problem->exact == EXPR_NONE) return STATUS_OK;
  const Expr formulas[] = {problem->exact, solver_error_region(solver)};
  if (formulas[1] == EXPR_NONE) return STATUS_SYSTEM;
  return sampler_create(&solver->pool, solver->fields, (ExprList){COUNT_OF(formulas), formulas},
                        &solver->exact);
}

static Status attach_one_pass(Solver *solver) {
  TRY(one_pass_create(&solver->mesh_pool, &solver->problem, &solver->domain, solver->fields,
                      solver->march_tolerance, &solver->one_pass));
  solver->quantities = solver->one_pass->quantities;
  return STATUS_OK;
}

static Status build_one_pass(Solver *solver, Shape shape) {
  const Case *problem = &solver->problem;
  solver->needs.modes = solver->needs.width = time_field_basis(shape, problem->degree).modes;
  TRY_ALL(solver->comm, one_pass_check(problem, shape, &solver->needs.bytes_per_cell));
  if (problem->adapt.tolerance > 0) solver->needs.bytes_per_cell += ADAPT_BYTES_PER_CELL;
  solver->march_tolerance = scene_tolerance(problem->degree);
  TRY(load_first_mesh(solver, true));
  TRY(attach_one_pass(solver));
  if (problem->exact == EXPR_NONE ||
      !(expr_variables(problem->graph, problem->exact) & USES(VARIABLE_T)))
    return comm_agree(solver->comm, create_exact_sampler(solver));
  notice("`exact` depends on t, so it is no arrival time; no errors are measured");
  return STATUS_OK;
}

/* The order of the cell fields is that of a checkpoint's arrays. */
static Status attach_parts(Solver *solver) {
  Pool *pool = &solver->mesh_pool;
  solver->cell_fields.count = 0;
  solver->errors_time = NAN;
  TRY(operator_attach(pool, solver->op, &solver->cell_fields));
  TRY(stepper_attach(pool, solver->stepper));
  solver->quantities = (Quantities){1, {quantity_of_array(solver_phi(solver))}};
  TRY(edits_attach(solver));
  TRY(fronts_attach(solver));
  if (!solver->problem.output.gradient) return STATUS_OK;
  const Tables *tables = &operator_discretisation(solver->op).element->tables;
  return comm_agree(solver->comm,
                    gradient_add_quantities(pool, solver_phi(solver), tables, &solver->quantities));
}

/* The levels are known only once H has been laid out on the mesh. */
static Status partition_by_work(Solver *solver) {
  SCRATCH(pool);
  const Grading *grading = stepper_grading(solver->stepper);
  if (grading->forecast.levels == 1 || comm_size(solver->comm) == 1) return STATUS_OK;
  NewMesh mesh = {.pool = &pool};
  TRY(deal_levels(&pool, &solver->domain, grading,
                  solver->problem.narrow_band ? BAND_PARTS_PER_RANK : 1, &mesh.domain));
  return solver_rebuild(solver, mesh);
}

Status solver_build(Solver *solver) {
  Pool *pool = &solver->pool;
  const Case *problem = &solver->problem;
  const Shape shape = problem->mesh.file ? SHAPE_TRIANGLE : problem->mesh.shape;
  const Equation equation = case_equation(problem);
  const LocalSettings local = local_settings(problem);
  TRY(local_settings_check(&local, &equation));
  if (problem->solve == SOLVE_ARRIVAL) return build_one_pass(solver, shape);
  TRY_ALL(solver->comm, operator_check(problem, shape, &solver->needs));
  solver->needs.bytes_per_cell += fronts_bytes_per_cell(problem, shape);
  if (problem->adapt.tolerance > 0) solver->needs.bytes_per_cell += ADAPT_BYTES_PER_CELL;
  TRY(load_first_mesh(solver, problem->narrow_band));
  TRY(operator_create(pool, problem, &solver->domain, solver->fields, &solver->op));
  StepSettings settings;
  TRY(step_settings(problem, &settings));
  TRY(stepper_create(pool, settings, solver->op, &solver->stepper));
  TRY_ALL(solver->comm, create_exact_sampler(solver));
  TRY(fronts_create(solver));
  TRY(edits_create(solver));
  TRY(solver_add_actions(solver));
  TRY(attach_parts(solver));
  return problem->adapt.tolerance > 0 ? adapting_create(solver) : partition_by_work(solver);
}

static Status replace_mesh(Solver *solver, NewMesh mesh) {
  const Probes probes = solver->probes;
  pool_clear(&solver->mesh_pool);
  solver->mesh_pool = *mesh.pool;
  *mesh.pool = (Pool){0};
  mesh.domain.labels = solver->domain.labels;
  mesh.domain.finest_cells = domain_finest_cells(&mesh.domain);
  solver->domain = mesh.domain;
  TRY(fields_attach(&solver->mesh_pool, solver->fields, &solver->domain));
  TRY(solver->one_pass ? attach_one_pass(solver) : attach_parts(solver));
  return solver_locate_probes(solver, probes.count, probes.points);
}

Status solver_rebuild(Solver *solver, NewMesh mesh) {
  SCRATCH(scratch);
  Numbers fronts;
  if (solver->one_pass) return replace_mesh(solver, mesh);
  TRY(fronts_save(&scratch, solver, &fronts));
  TRY(replace_mesh(solver, mesh));
  if (!mesh.fill) return STATUS_OK;
  TRY(mesh.fill(mesh.context, &solver->cell_fields));
  TRY(actions_restore(stepper_actions(solver->stepper)));
  return fronts_continue(solver, fronts);
}
