#include "kernel/kernel.h"

#include "base/clock.h"
#include "expr/algebra.h"
#include "kernel/cache.h"
#include "kernel/source.h"

static const Variable ARGUMENT_VARIABLES[ARGUMENT_COEFFICIENTS] = {
    VARIABLE_PX, VARIABLE_PY, VARIABLE_PHI, VARIABLE_PXX, VARIABLE_PXY, VARIABLE_PYY};

/* Of the largest gradient. `curvature` errs by the square of this. */
static const double GRADIENT_FLOOR = 1e-4;

static Status differentiate(KernelSpec spec, Expr results[RESULTS]) {
  const Expr first_order = expr_without(spec.graph, spec.hamiltonian, USES_HESSIAN);
  if (first_order == EXPR_NONE) return STATUS_INPUT;
  results[RESULT_H] = first_order;
  results[RESULT_ADDED_RATE] = expr_subtract(spec.graph, first_order, spec.hamiltonian);
  for (int i = 0; i < ARGUMENT_PXX; i++) {
    results[RESULT_BY_PX + i] = expr_derivative(spec.graph, first_order, ARGUMENT_VARIABLES[i]);
    results[RESULT_BY_PXX + i] =
        expr_derivative(spec.graph, spec.hamiltonian, ARGUMENT_VARIABLES[ARGUMENT_PXX + i]);
  }
  for (int i = 0; i < RESULTS; i++)
    if (results[i] == EXPR_NONE) return STATUS_INPUT;
  return STATUS_OK;
}

static Status list_inputs(Pool *pool, ExprGraph *graph, ExprList coefficients, ExprList *inputs) {
  Expr *items;
  const int count = ARGUMENT_COEFFICIENTS + coefficients.count;
  ALLOCATE(pool, items, count);
  for (int i = 0; i < count; i++) {
    items[i] = i < ARGUMENT_COEFFICIENTS ? expr_variable(graph, ARGUMENT_VARIABLES[i])
                                         : coefficients.items[i - ARGUMENT_COEFFICIENTS];
    if (items[i] == EXPR_NONE) return STATUS_INPUT;
  }
  *inputs = (ExprList){count, items};
  return STATUS_OK;
}

static Status prepare_uniforms(Pool *pool, ExprGraph *graph, ExprList uniforms, Kernel *kernel) {
  const Expr given[] = {expr_variable(graph, VARIABLE_T),
                        expr_variable(graph, VARIABLE_GRADIENT_FLOOR)};
  if (given[0] == EXPR_NONE || given[1] == EXPR_NONE) return STATUS_INPUT;
  TRY(program_create(pool, graph,
                     (ProgramSpec){.outputs = uniforms, .uniforms = {COUNT_OF(given), given}},
                     &kernel->uniform_program));
  ALLOCATE(pool, kernel->uniforms, uniforms.count);
  ALLOCATE(pool, kernel->uniform_places, uniforms.count);
  for (int i = 0; i < uniforms.count; i++) kernel->uniform_places[i] = &kernel->uniforms[i];
  return STATUS_OK;
}

Status kernel_create(Pool *pool, KernelSpec spec, Kernel *kernel) {
  *kernel = (Kernel){.tables = spec.tables};
  TRY(instruction_set_choose(&kernel->set));

  Expr results[RESULTS];
  TRY(differentiate(spec, results));
  ProgramSpec program = {.outputs = {RESULTS, results}};
  TRY(expr_largest_parts(pool, spec.graph, program.outputs, USES_PLACE, false,
                         &kernel->coefficients));
  TRY(expr_largest_parts(pool, spec.graph, program.outputs,
                         USES(VARIABLE_T) | USES(VARIABLE_GRADIENT_FLOOR), true,
                         &program.uniforms));
  TRY(list_inputs(pool, spec.graph, kernel->coefficients, &program.inputs));
  TRY(prepare_uniforms(pool, spec.graph, program.uniforms, kernel));

  const VariableSet in_velocity = expr_variables(spec.graph, results[RESULT_BY_PX]) |
                                  expr_variables(spec.graph, results[RESULT_BY_PY]);
  kernel->linear = !(in_velocity & (USES_GRADIENT | USES(VARIABLE_PHI)));
  const Expr flat = expr_without(spec.graph, results[RESULT_H], USES_GRADIENT);
  double level;
  kernel->source = flat == EXPR_NONE || !expr_is_number(spec.graph, flat, &level) || level != 0;
  kernel->uniform_velocity = kernel->linear && !(in_velocity & USES_PLACE);
  TRY(expr_may_jump(spec.graph, (ExprList){2, results + RESULT_BY_PX}, USES_GRADIENT,
                    &kernel->branches));
  kernel->form = (KernelForm){
      .scheme = (int)spec.scheme,
      .flux = (int)spec.flux,
      .coefficients = kernel->coefficients.count,
      .second_order = (expr_variables(spec.graph, spec.hamiltonian) & USES_HESSIAN) != 0,
      .uses_phi = (expr_variables(spec.graph, spec.hamiltonian) & USES(VARIABLE_PHI)) != 0};
  kernel->sweep = kernel->set->prebuilt->choose_sweep(spec.tables, kernel->form);
  const int batch = PADDED(spec.tables->points > spec.tables->face_modes ? spec.tables->points
                                                                         : spec.tables->face_modes);
  return interpreter_create(pool, spec.graph, program, batch * kernel->set->prebuilt->lanes,
                            &kernel->interpreter);
}

Status kernel_find_compiled(Pool *pool, const Kernel *kernel, bool may_compile,
                            KernelSweep **sweep) {
  SCRATCH(scratch);
  char *source;
  TRY(kernel_source(&scratch, kernel->tables, kernel->form,
                    &kernel->interpreter.up_to[RESULTS - 1].program, &source));
  return cache_load(pool, source, kernel->set, may_compile, sweep);
}

bool kernel_is_compiled(const Kernel *kernel) {
  return kernel->sweep != kernel->set->prebuilt->choose_sweep(kernel->tables, kernel->form);
}

void kernel_prepare(Kernel *kernel, KernelJob *job) {
  const double given[] = {job->stage.time, GRADIENT_FLOOR * job->gradient_scale};
  program_run(&kernel->uniform_program, 1, NULL, given, kernel->uniform_places);
  if (!kernel_is_compiled(kernel)) interpreter_set_uniforms(&kernel->interpreter, kernel->uniforms);
  job->tables = kernel->tables;
  job->form = kernel->form;
  job->linear = kernel->linear;
  job->interpreter = &kernel->interpreter;
  job->uniforms = kernel->uniforms;
  job->clock = clock_seconds;
}
