#include "space/sampler.h"

#include "space/space.h"

enum { BATCH = 128, MOST_INPUTS = VARIABLE_LIMIT };

struct Sampler {
  Program program;
  const Fields *fields;
  int input_count;
  Variable variables[MOST_INPUTS]; /* those that the formulas use, except t */
  double (*inputs)[BATCH];
  double **outputs;
};

Status sampler_create(Pool *pool, const Fields *fields, ExprList formulas, Sampler **created) {
  ExprGraph *graph = fields_graph(fields);
  Sampler *sampler;
  ALLOCATE(pool, sampler, 1);
  sampler->fields = fields;
  VariableSet used = 0;
  for (int i = 0; i < formulas.count; i++) used |= expr_variables(graph, formulas.items[i]);
  Expr inputs[MOST_INPUTS];
  for (Variable variable = 0; variable < VARIABLE_LIMIT; variable++) {
    if (!(used & USES(variable)) || variable == VARIABLE_T) continue;
    sampler->variables[sampler->input_count] = variable;
    inputs[sampler->input_count++] = expr_variable(graph, variable);
  }
  const Expr time = expr_variable(graph, VARIABLE_T);
  if (time == EXPR_NONE) return STATUS_INPUT;
  const ProgramSpec spec = {formulas, {sampler->input_count, inputs}, {1, &time}};
  TRY(program_create(pool, graph, spec, &sampler->program));
  ALLOCATE(pool, sampler->inputs, sampler->input_count);
  ALLOCATE(pool, sampler->outputs, formulas.count);
  *created = sampler;
  return STATUS_OK;
}

/* At most BATCH points; the values of successive formulas lie `stride` apart. */
static void run_batch(Sampler *sampler, double time, size_t count, const Point *points,
                      const Label *regions, const SolutionValues *solution, double *values,
                      size_t stride) {
  const double *inputs[MOST_INPUTS];
  for (int i = 0; i < sampler->input_count; i++) {
    const Variable variable = sampler->variables[i];
    double *input = sampler->inputs[i];
    if (variable >= VARIABLE_FIELD)
      fields_evaluate(sampler->fields, (int)variable - VARIABLE_FIELD, count, points, regions,
                      input);
    else if (variable >= VARIABLE_X)
      for (size_t p = 0; p < count; p++)
        input[p] = variable == VARIABLE_X ? points[p].x : points[p].y;
    inputs[i] = variable <= VARIABLE_PHI ? solution->of[variable] : input;
  }
  for (int i = 0; i < sampler->program.output_count; i++) sampler->outputs[i] = values + i * stride;
  program_run(&sampler->program, count, inputs, &time, sampler->outputs);
}

static size_t batch_size(size_t left) { return left < BATCH ? left : BATCH; }

void sampler_run_on_solution(Sampler *sampler, double time, size_t count, const Point *points,
                             const Label *regions, SolutionValues solution, double *values) {
  for (size_t done = 0; done < count; done += BATCH) {
    SolutionValues batch = solution;
    for (int i = 0; i < COUNT_OF(batch.of); i++)
      if (batch.of[i]) batch.of[i] += done;
    run_batch(sampler, time, batch_size(count - done), points + done, regions + done, &batch,
              values + done, count);
  }
}

void sampler_run(Sampler *sampler, double time, size_t count, const Point *points,
                 const Label *regions, double *values) {
  sampler_run_on_solution(sampler, time, count, points, regions, (SolutionValues){0}, values);
}

void sampler_run_in_cell(Sampler *sampler, double time, const Domain *domain, LocalIndex cell,
                         size_t count, const Point *reference, double *values) {
  const CellMap map = cell_map(domain, cell);
  for (size_t done = 0; done < count; done += BATCH) {
    Point points[BATCH];
    Label regions[BATCH];
    const size_t size = batch_size(count - done);
    for (size_t p = 0; p < size; p++) {
      points[p] = cell_map_point(&map, reference[done + p]);
      regions[p] = domain->region[cell];
    }
    run_batch(sampler, time, size, points, regions, &(SolutionValues){0}, values + done, count);
  }
}
