#include "scheme/interval/feng_lewis.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/interval/stage.h"
#include "scheme/tuning.h"

#include <math.h>
#include <string.h>

/* An interval has no speed along y, so the automatic moment is carried in its place. */
enum { MEASURE_MOMENT = MEASURE_SPEED_Y, SCALE_MOMENT = SCALE_SPEED_Y };

static Status create_locally(Pool *pool, Operator *op) {
  Line *line;
  ALLOCATE(pool, line, 1);
  op->engine = line;
  op->stability = tuned_stability(SHAPE_SEGMENT, op->spec.problem->degree);
  op->stability.stiffness = 1; /* MEASURE_DIFFUSION is the eigenvalue itself */
  return line_create(pool, op->spec, &op->space, &op->element, line);
}

static Status create(Pool *pool, Operator *op) {
  return comm_agree(op->spec.domain->comm, create_locally(pool, op));
}

static Line *take_state(Operator *op, double time, const double *state, bool with_derivatives) {
  Line *line = op->engine;
  const double given = op->spec.problem->moment;
  line->moment = isnan(given) ? op->scales[SCALE_MOMENT] : given;
  note_measure(op->report.largest, MEASURE_DATA, line_set_time(line, time));
  line_take(line, state, with_derivatives);
  return line;
}

/* The trapezoidal rule damps the fastest and the slowest mode alike if its step goes by the
 * geometric mean of their rates. */
static double limiting_rate(const Line *line, LocalIndex cell, double diffusivity) {
  const Domain *domain = line->space->domain;
  const double fastest = line_stiffness(line, cell, diffusivity);
  if (!case_is_trapezoidal(line->problem)) return fastest;
  return sqrt(fastest * diffusivity) * M_PI / (domain->high.x - domain->low.x);
}

static void measure_cell(Operator *op, LocalIndex cell, const double *modes, const double *rate) {
  const Line *line = op->engine;
  const Response response = line_response(line, cell);
  const double length = cell_map(op->spec.domain, cell).measure;
  const double backward = response.backward / (length * length);
  note_measure(op->report.largest, MEASURE_ADVECTION, response.speed / length);
  note_measure(op->report.largest, MEASURE_REACTION, response.reaction);
  note_measure(op->report.largest, MEASURE_DIFFUSION, limiting_rate(line, cell, response.forward));
  note_measure(op->report.largest, MEASURE_BACKWARD, backward);
  op->backward[cell] = fmax(op->backward[cell], backward);
  double amplitude = 0;
  for (int i = 0; i < line->modes; i++) {
    amplitude += fabs(modes[i]);
    note_measure(op->report.largest, MEASURE_NOT_FINITE, !isfinite(modes[i] + rate[i]));
  }
  note_measure(op->report.largest, MEASURE_AMPLITUDE, amplitude);
}

/* Spoils the line's parts and values. */
static void measure_source(Operator *op) {
  Line *line = op->engine;
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    for (Part part = PART_SLOPE; part <= PART_PXX; part++)
      memset(line->parts[cell].modes[part], 0, sizeof line->parts[cell].modes[part]);
  line_evaluate(line, false);
  for (size_t q = 0; q < line->all_points; q++)
    note_measure(op->report.largest, MEASURE_SOURCE,
                 isnan(line->value[q]) ? INFINITY : fabs(line->value[q]));
}

static Status run_stage(Operator *op, const Stage *stage) {
  const double start = clock_seconds();
  Line *line = take_state(op, stage->time, stage->input, stage->measure);
  line_residual(line, line->residual);
  if (stage->measure) {
    for (LocalIndex cell = 0; cell < line->cells; cell++)
      measure_cell(op, cell, stage->input + (size_t)cell * line->modes,
                   line->residual + (size_t)cell * line->modes);
    note_measure(op->report.largest, MEASURE_MOMENT, line_automatic_moment(line));
    line_warn_of_layers(line);
    measure_source(op);
  }
  for (size_t i = 0; i < op->space.size; i++) stage_update(stage, i, -line->residual[i]);
  op->times.cells += clock_seconds() - start;
  return STATUS_OK;
}

const Engine FENG_LEWIS_ENGINE = {.create = create,
                                  .stage = run_stage,
                                  .single_rank = true,
                                  .bytes_per_cell =
                                      2 * sizeof(Stencil) /* the Jacobian takes less than one */};

Line *feng_lewis_line(const Operator *op) {
  return op->scheme->engine == &FENG_LEWIS_ENGINE ? op->engine : NULL;
}

Status feng_lewis_jacobian(Operator *op, double time, const double *state, Mat matrix) {
  return line_jacobian(take_state(op, time, state, true), -1, matrix);
}

/* The nearest state in L2, with the misfit at each wall weighted by length^(-1/2). */
void feng_lewis_project(Operator *op, double time, double *state) {
  Line *line = op->engine;
  const Tables *tables = &op->element.tables;
  line_set_time(line, time);
  for (int end = 0; end < ENDS; end++) {
    if (!line->has_datum[end]) continue;
    double *modes = state + (size_t)line->wall_cell[end] * line->modes;
    const double *at_wall = tables->lift[end].entries;
    const double length = cell_map(op->spec.domain, line->wall_cell[end]).measure;
    double value, squares;
    matrix_apply(&tables->trace[end], modes, &value);
    matrix_apply(&tables->trace[end], at_wall, &squares);
    const double pull = (line->data[end] - value) / (length * sqrt(length) + squares);
    for (int i = 0; i < line->modes; i++) modes[i] += pull * at_wall[i];
  }
}
