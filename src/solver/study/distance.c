#include "solver/study/distance.h"

#include "parallel/agree.h"

typedef struct {
  Solver *solver;
  Sampler *region;
  Evaluator *evaluate;
  void *context;
} Masked;

static void sample_masked(void *context, LocalIndex cell, int count, const Point *reference,
                          double *values) {
  const Masked *masked = context;
  sampler_run_in_cell(masked->region, solver_time(masked->solver), &masked->solver->domain, cell,
                      count, reference, values + count);
  masked->evaluate(masked->context, cell, count, reference, values);
}

Status measure_distance(Solver *solver, Evaluator *evaluate, void *context, Norms *errors) {
  SCRATCH(scratch);
  const Expr region = solver_error_region(solver);
  if (region == EXPR_NONE) return STATUS_SYSTEM;
  Masked masked = {.solver = solver, .evaluate = evaluate, .context = context};
  TRY_ALL(solver->comm,
          sampler_create(&scratch, solver->fields, (ExprList){1, &region}, &masked.region));
  return solver_distance(solver, sample_masked, &masked, errors);
}

double modal_value(const Basis *basis, const double *modes, Point reference, Point *gradient) {
  double values[MAX_MODES], sum = 0;
  Point slopes[MAX_MODES];
  basis_evaluate(basis, reference, values, gradient ? slopes : NULL);
  for (int i = 0; i < basis->modes; i++) {
    sum += modes[i] * values[i];
    if (gradient)
      *gradient =
          (Point){gradient->x + modes[i] * slopes[i].x, gradient->y + modes[i] * slopes[i].y};
  }
  return sum;
}
