#include "scheme/interval/feng_lewis.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/interval/stage.h"
#include "scheme/tuning.h"

#include <math.h>
#include <string.h>

/* An interval has no speed along y, so the automatic moment is carried in its place. */
enum { MEASURE_MOMENT = MEASURE_SPEED_Y, MOMENT_AXIS = 1 };

static Status create_locally(Pool *pool, EngineSpec spec, void **created) {
  FengLewis *engine;
  ALLOCATE(pool, engine, 1);
  engine->spec = spec;
  *created = engine;
  return STATUS_OK;
}

static Status create(Pool *pool, EngineSpec spec, void **engine, Stability *stability) {
  *stability = tuned_stability(SHAPE_SEGMENT, spec.settings.degree);
  stability->stiffness = 1; /* MEASURE_DIFFUSION is the eigenvalue itself */
  return comm_agree(spec.on.space->domain->comm, create_locally(pool, spec, engine));
}

static Status attach(Pool *mesh_pool, void *context) {
  FengLewis *engine = context;
  const EngineSpec *spec = &engine->spec;
  return comm_agree(spec->on.space->domain->comm,
                    line_create(mesh_pool, spec->on, spec->settings.moment, &engine->line));
}

static Line *take_state(FengLewis *engine, double time, const double *state,
                        bool with_derivatives) {
  Meters *meters = engine->spec.on.meters;
  Line *line = &engine->line;
  const double given = line->given_moment;
  line->moment = isnan(given) ? meters->scales.speed[MOMENT_AXIS] : given;
  note_measure(meters->report.largest, MEASURE_DATA, line_set_time(line, time));
  line_take(line, state, with_derivatives);
  return line;
}

/* The trapezoidal rule damps the fastest and the slowest mode alike if its step goes by the
 * geometric mean of their rates. */
static double limiting_rate(const FengLewis *engine, LocalIndex cell, double diffusivity) {
  const Line *line = &engine->line;
  const Domain *domain = line->space->domain;
  const double fastest = line_stiffness(line, cell, diffusivity);
  if (!engine->spec.settings.implicit) return fastest;
  return sqrt(fastest * diffusivity) * M_PI / (domain->high.x - domain->low.x);
}

static void measure_cell(FengLewis *engine, LocalIndex cell, const double *modes,
                         const double *rate) {
  Meters *meters = engine->spec.on.meters;
  const Line *line = &engine->line;
  const Response response = line_response(line, cell);
  const double length = cell_map(line->space->domain, cell).measure;
  const double backward = response.backward / (length * length);
  note_measure(meters->report.largest, MEASURE_ADVECTION, response.speed / length);
  note_measure(meters->report.largest, MEASURE_REACTION, response.reaction);
  note_measure(meters->report.largest, MEASURE_DIFFUSION,
               limiting_rate(engine, cell, response.forward));
  note_measure(meters->report.largest, MEASURE_BACKWARD, backward);
  meters->backward[cell] = fmax(meters->backward[cell], backward);
  double amplitude = 0;
  for (int i = 0; i < line->modes; i++) {
    amplitude += fabs(modes[i]);
    note_measure(meters->report.largest, MEASURE_NOT_FINITE, !isfinite(modes[i] + rate[i]));
  }
  note_measure(meters->report.largest, MEASURE_AMPLITUDE, amplitude);
}

/* Spoils the line's parts and values. */
static void measure_source(FengLewis *engine) {
  Meters *meters = engine->spec.on.meters;
  Line *line = &engine->line;
  for (LocalIndex cell = 0; cell < line->cells; cell++)
    for (Part part = PART_SLOPE; part <= PART_PXX; part++)
      memset(line->parts[cell].modes[part], 0, sizeof line->parts[cell].modes[part]);
  line_evaluate(line, false);
  for (size_t q = 0; q < line->all_points; q++)
    note_measure(meters->report.largest, MEASURE_SOURCE,
                 isnan(line->value[q]) ? INFINITY : fabs(line->value[q]));
}

static Status run_stage(void *context, const Stage *stage) {
  FengLewis *engine = context;
  Meters *meters = engine->spec.on.meters;
  const double start = clock_seconds();
  Line *line = take_state(engine, stage->time, stage->input, stage->measure);
  line_residual(line, line->residual);
  if (stage->measure) {
    for (LocalIndex cell = 0; cell < line->cells; cell++)
      measure_cell(engine, cell, stage->input + (size_t)cell * line->modes,
                   line->residual + (size_t)cell * line->modes);
    note_measure(meters->report.largest, MEASURE_MOMENT, line_automatic_moment(line));
    line_warn_of_layers(line);
    measure_source(engine);
  }
  for (size_t i = 0; i < line->space->size; i++) stage_update(stage, i, -line->residual[i]);
  meters->times.cells += clock_seconds() - start;
  return STATUS_OK;
}

const Engine FENG_LEWIS_ENGINE = {.create = create,
                                  .attach = attach,
                                  .stage = run_stage,
                                  .single_rank = true,
                                  .bytes_per_cell =
                                      2 * sizeof(Stencil) /* the Jacobian takes less than one */};

Status feng_lewis_jacobian(FengLewis *engine, double time, const double *state, Mat matrix) {
  return line_jacobian(take_state(engine, time, state, true), -1, matrix);
}

/* The nearest state in L2, with the misfit at each wall weighted by length^(-1/2). */
void feng_lewis_project(FengLewis *engine, double time, double *state) {
  Line *line = &engine->line;
  const Tables *tables = &engine->spec.on.element->tables;
  line_set_time(line, time);
  for (int end = 0; end < ENDS; end++) {
    if (!line->has_datum[end]) continue;
    double *modes = state + (size_t)line->wall_cell[end] * line->modes;
    const double *at_wall = tables->lift[end].entries;
    const double length = cell_map(line->space->domain, line->wall_cell[end]).measure;
    double value, squares;
    matrix_apply(&tables->trace[end], modes, &value);
    matrix_apply(&tables->trace[end], at_wall, &squares);
    const double pull = (line->data[end] - value) / (length * sqrt(length) + squares);
    for (int i = 0; i < line->modes; i++) modes[i] += pull * at_wall[i];
  }
}
