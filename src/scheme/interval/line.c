#include "scheme/interval/line.h"

#include "parallel/agree.h"
#include "scheme/constants.h"
#include "space/sampler.h"

#include <math.h>
#include <string.h>

/* Gauss points beyond the degree, which is rounded up to even. Where H has min or abs, errors
 * depend on the rule, and more so with fewer points. */
enum { EXTRA_POINTS = 6 };

/* At degree 0 the datum lies half a cell outside, which spoils pxx this far from a wall. */
enum { SPOILT_CELLS = STENCIL_REACH };

static const double LAYERS_PER_MODE = 2; /* the most widths of a boundary layer that a cell holds */

static const Variable ARGUMENTS[LINE_ARGUMENTS] = {VARIABLE_PHI, VARIABLE_PX, VARIABLE_PXX};

static Status create_programs(Pool *pool, Line *line, ExprList *coefficients) {
  ExprGraph *graph = line->equation->graph;
  Expr outputs[1 + LINE_ARGUMENTS] = {line->equation->hamiltonian}, *inputs;
  for (int i = 0; i < LINE_ARGUMENTS; i++) {
    outputs[1 + i] = expr_derivative(graph, outputs[0], ARGUMENTS[i]);
    if (outputs[1 + i] == EXPR_NONE) return STATUS_INPUT;
  }
  const Expr time = expr_variable(graph, VARIABLE_T);
  if (time == EXPR_NONE) return STATUS_INPUT;
  ProgramSpec spec = {.outputs = {COUNT_OF(outputs), outputs}, .uniforms = {1, &time}};
  TRY(expr_largest_parts(pool, graph, spec.outputs, USES_PLACE, false, coefficients));
  ALLOCATE(pool, inputs, LINE_ARGUMENTS + coefficients->count);
  spec.inputs = (ExprList){LINE_ARGUMENTS + coefficients->count, inputs};
  for (int i = 0; i < spec.inputs.count; i++) {
    inputs[i] = i < LINE_ARGUMENTS ? expr_variable(graph, ARGUMENTS[i])
                                   : coefficients->items[i - LINE_ARGUMENTS];
    if (inputs[i] == EXPR_NONE) return STATUS_INPUT;
  }
  TRY(program_create(pool, graph, spec, &line->full_program));
  spec.outputs.count = 1;
  return program_create(pool, graph, spec, &line->value_program);
}

static Status tabulate(Pool *pool, const Fields *fields, const Quadrature *rule,
                       ExprList coefficients, Line *line) {
  SCRATCH(scratch);
  Sampler *sampler;
  double *values;
  ALLOCATE(pool, line->inputs, LINE_ARGUMENTS + coefficients.count);
  for (int i = 0; i < LINE_ARGUMENTS + coefficients.count; i++)
    ALLOCATE(pool, line->inputs[i], line->all_points);
  TRY(sampler_create(&scratch, fields, coefficients, &sampler));
  ALLOCATE(&scratch, values, coefficients.count * rule->count);
  for (LocalIndex cell = 0; cell < line->cells; cell++) {
    sampler_run_in_cell(sampler, 0, line->space->domain, cell, rule->count, rule->points, values);
    for (int i = 0; i < coefficients.count; i++)
      memcpy(line->inputs[LINE_ARGUMENTS + i] + (size_t)cell * rule->count,
             values + i * rule->count, rule->count * sizeof *values);
  }
  return STATUS_OK;
}

static Status attach_walls(Pool *pool, Line *line) {
  for (LocalIndex slot = 0; slot < line->cells * ENDS; slot++) {
    const Side wall = {slot / ENDS, slot % ENDS};
    if (line->space->domain->neighbour[slot] != NO_NEIGHBOUR) continue;
    if (!boundary_has_data(line->boundary, wall)) continue;
    line->wall_cell[wall.face] = wall.cell;
    line->has_datum[wall.face] = true;
    TRY(boundary_attach(pool, line->boundary, wall, &line->data[wall.face], 1));
  }
  return STATUS_OK;
}

Status line_create(Pool *pool, Discretisation on, double moment, Line *line) {
  const Space *space = on.space;
  Quadrature rule;
  const int points = space->basis.degree + space->basis.degree % 2 + EXTRA_POINTS;
  TRY(quadrature_create(pool, SHAPE_SEGMENT, 2 * points - 1, &rule));
  *line = (Line){.equation = on.equation,
                 .given_moment = moment,
                 .space = space,
                 .cells = space->domain->owned,
                 .modes = space->basis.modes,
                 .points = rule.count,
                 .all_points = (size_t)space->domain->owned * rule.count};
  TRY(matrix_to_points(pool, &space->basis, &rule, &line->to_points));
  TRY(matrix_from_points(pool, &space->basis, &rule, &line->from_points));
  ExprList coefficients;
  TRY(create_programs(pool, line, &coefficients));
  TRY(tabulate(pool, on.fields, &rule, coefficients, line));
  TRY(boundary_create(pool, on, &line->boundary));
  TRY(attach_walls(pool, line));

  ALLOCATE(pool, line->value, line->all_points);
  for (int i = 0; i < LINE_ARGUMENTS; i++) ALLOCATE(pool, line->by[i], line->all_points);
  ALLOCATE(pool, line->residual, space->size);
  ALLOCATE(pool, line->parts, line->cells);
  ALLOCATE(pool, line->stencils, line->cells);
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    stencil_create(space->domain, &on.element->tables, line->has_datum, cell,
                   &line->stencils[cell]);
  return STATUS_OK;
}

double line_set_time(Line *line, double time) {
  line->time = time;
  return boundary_update(line->boundary, time);
}

void line_differentiate(Line *line, const double *state) {
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    line->parts[cell] = stencil_apply(&line->stencils[cell], line->modes, state, line->data);
}

void line_evaluate(Line *line, bool with_derivatives) {
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    for (int i = 0; i < LINE_ARGUMENTS; i++)
      matrix_apply(&line->to_points, line->parts[cell].modes[i],
                   line->inputs[i] + (size_t)cell * line->points);
  double *const outputs[] = {line->value, line->by[PART_PHI], line->by[PART_SLOPE],
                             line->by[PART_PXX]};
  program_run(with_derivatives ? &line->full_program : &line->value_program, line->all_points,
              (const double *const *)line->inputs, &line->time, outputs);
}

void line_take(Line *line, const double *state, bool with_derivatives) {
  line_differentiate(line, state);
  line_evaluate(line, with_derivatives);
}

void line_residual(const Line *line, double *residual) {
  for (LocalIndex cell = 0; cell < line->cells; cell++, residual += line->modes) {
    matrix_apply(&line->from_points, line->value + (size_t)cell * line->points, residual);
    for (int i = 0; i < line->modes; i++)
      residual[i] += line->moment * line->parts[cell].modes[PART_MOMENT][i];
  }
}

void line_sensitivity(const Line *line, LocalIndex cell, Part part,
                      double block[LINE_MODES][LINE_MODES]) {
  const double *by = line->by[part] + (size_t)cell * line->points;
  for (int j = 0; j < line->modes; j++) {
    const double *mode = line->to_points.entries + j * PADDED(line->points);
    double product[LINE_MAX_DEGREE + EXTRA_POINTS];
    for (int q = 0; q < line->points; q++) product[q] = by[q] * mode[q];
    matrix_apply(&line->from_points, product, block[j]);
  }
}

static void destroy_matrix(void *matrix) { (void)MatDestroy((Mat[]){matrix}); }

Status line_create_matrix(Pool *pool, const Line *line, MPI_Comm comm, int width, Mat *matrix) {
  const PetscInt rows = (PetscInt)line->space->size;
  TRY_FROM_PETSC(MatCreateBAIJ(comm, line->modes, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE,
                               PetscMin(width, line->cells), NULL, 0, NULL, matrix));
  return pool_defer(pool, destroy_matrix, *matrix);
}

static Status add_block_row(const Line *line, LocalIndex cell, double factor, Mat matrix) {
  const Stencil *stencil = &line->stencils[cell];
  double sensitivity[LINE_ARGUMENTS][LINE_MODES][LINE_MODES];
  for (Part part = 0; part < PART_MOMENT; part++)
    line_sensitivity(line, cell, part, sensitivity[part]);
  for (int place = 0; place < STENCIL_CELLS; place++) {
    const PetscInt row = cell, column = stencil->cells[place];
    if (column == NO_NEIGHBOUR) continue;
    double block[LINE_MODES * LINE_MODES];
    for (int i = 0; i < line->modes; i++)
      for (int j = 0; j < line->modes; j++) {
        const Parts *parts = &stencil->by_mode[place][j];
        double sum = line->moment * parts->modes[PART_MOMENT][i];
        for (int part = 0; part < LINE_ARGUMENTS; part++)
          for (int m = 0; m < line->modes; m++)
            sum += sensitivity[part][m][i] * parts->modes[part][m];
        block[i * line->modes + j] = factor * sum;
      }
    TRY_FROM_PETSC(MatSetValuesBlocked(matrix, 1, &row, 1, &column, block, ADD_VALUES));
  }
  return STATUS_OK;
}

Status line_jacobian(const Line *line, double factor, Mat matrix) {
  TRY_FROM_PETSC(MatZeroEntries(matrix));
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    TRY(add_block_row(line, cell, factor, matrix));
  TRY_FROM_PETSC(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  TRY_FROM_PETSC(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  return STATUS_OK;
}

static bool is_spoilt(const Line *line, LocalIndex cell) {
  const LocalIndex *cells = line->stencils[cell].cells + STENCIL_REACH;
  return line->modes == 1 &&
         (cells[-SPOILT_CELLS] == NO_NEIGHBOUR || cells[SPOILT_CELLS] == NO_NEIGHBOUR);
}

Response line_response(const Line *line, LocalIndex cell) {
  Response found = {0};
  const size_t first = (size_t)cell * line->points;
  for (size_t q = first; q < first + line->points; q++) {
    const double diffusivity = -line->by[PART_PXX][q], speed = fabs(line->by[PART_SLOPE][q]),
                 reaction = fabs(line->by[PART_PHI][q]);
    if (diffusivity > found.forward) found.forward = diffusivity;
    if (-diffusivity > found.backward) found.backward = -diffusivity;
    if (speed > found.speed) found.speed = speed;
    if (reaction > found.reaction) found.reaction = reaction;
  }
  if (line->modes == 2) { /* at degree 1 only the mean of pxx converges */
    double projection[LINE_MODES];
    matrix_apply(&line->from_points, line->by[PART_PXX] + first, projection);
    found.backward = fmax(projection[0], 0);
  }
  if (is_spoilt(line, cell)) found.backward = 0;
  return found;
}

void line_warn_of_layers(Line *line) {
  for (int end = 0; end < ENDS && !line->warned; end++) {
    if (!line->has_datum[end]) continue;
    const size_t point = (size_t)line->wall_cell[end] * line->points + (end ? line->points - 1 : 0);
    const double outwards = (2 * end - 1) * line->by[PART_SLOPE][point];
    const double width = fabs(line->by[PART_PXX][point]) / outwards;
    const double length = cell_map(line->space->domain, line->wall_cell[end]).measure;
    line->warned = outwards > 0 && length > LAYERS_PER_MODE * line->modes * width;
    if (line->warned)
      notice("at the %s end the flow meets the boundary value in a layer of width %.2g, which a "
             "cell of %.2g cannot hold, so phi may be far off; refine, or make that end outflow",
             end ? "right" : "left", width, length);
  }
}

/* The slope is central, so its share gives the jumps the damping that upwinding would. */
double line_automatic_moment(const Line *line) {
  const double upwinding = 0.5 / sqrt(MOMENT_RADIUS[line->modes - 1]);
  double moment = 0;
  for (LocalIndex cell = 0; cell < line->cells; cell++) {
    const Response response = line_response(line, cell);
    const double length = cell_map(line->space->domain, cell).measure;
    moment = fmax(moment, response.forward + upwinding * length * response.speed);
  }
  return moment;
}

double line_stiffness(const Line *line, LocalIndex cell, double diffusivity) {
  const double length = cell_map(line->space->domain, cell).measure;
  const int degree = line->modes - 1;
  return (diffusivity * PXX_RADIUS[degree] + fabs(line->moment) * MOMENT_RADIUS[degree]) /
         (length * length);
}
