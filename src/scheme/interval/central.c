#include "scheme/interval/central.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/boundary.h"
#include "scheme/constants.h"
#include "scheme/interval/central_rate.h"
#include "scheme/interval/stage.h"
#include "scheme/tiled/traits.h"
#include "scheme/tuning.h"
#include "space/projection.h"

#include <math.h>

typedef struct {
  EngineSpec spec;
  Staggered mesh;
  Kernel kernel; /* for its programs only */
  const double **inputs;
  double zeros[WINDOW_ROOM];
  size_t tabulated;     /* values per window */
  double *coefficients; /* [cell][layer][coefficient][point] */
  Boundary *boundary;
  double data[HALVES];
  const double *datum[HALVES]; /* into `data`, if this rank has that wall and the wall has data */
  bool viscous;
  Coefficients terms;
  Traits traits;
} Central;

static double *window_coefficients(const Central *central, LocalIndex cell, int layer) {
  return central->coefficients + ((size_t)cell * LAYERS + layer) * central->tabulated;
}

static Status prepare_cell(Pool *pool, Central *central, Sampler *sampler, LocalIndex cell) {
  const Domain *domain = central->mesh.space->domain;
  Window window;
  for (int layer = 0; layer < LAYERS && window_find(domain, cell, layer, &window); layer++)
    window_sample(&central->mesh, &window, sampler, window_coefficients(central, cell, layer));
  for (int face = 0; face < HALVES; face++) {
    const Side side = {cell, face};
    if (domain->neighbour[(size_t)cell * domain->faces + face] != NO_NEIGHBOUR ||
        !boundary_has_data(central->boundary, side))
      continue;
    central->datum[face] = &central->data[face];
    TRY(boundary_attach(pool, central->boundary, side, &central->data[face], 1));
  }
  return STATUS_OK;
}

static Status create_locally(Pool *pool, EngineSpec spec, void **engine) {
  const Element *element = spec.on.element;
  Central *central;
  ALLOCATE(pool, central, 1);
  *engine = central;
  central->spec = spec;
  central->mesh = staggered_create(spec.on.space, &element->cell_rule);
  Kernel *kernel = &central->kernel;
  TRY(engine_kernel(pool, spec.on.equation, &spec.settings, &element->tables, kernel));
  ALLOCATE(pool, central->inputs, ARGUMENT_COEFFICIENTS + kernel->coefficients.count);
  for (int i = 0; i < ARGUMENT_COEFFICIENTS; i++) central->inputs[i] = central->zeros;
  central->tabulated = (size_t)kernel->coefficients.count * central->mesh.points;
  central->viscous = spec.settings.stabiliser == STABILISER_AUTO && !kernel->linear;
  return coefficients_create(pool, spec.on, runs_as_published(&spec.settings), kernel->coefficients,
                             &central->terms);
}

static Status create(Pool *pool, EngineSpec spec, void **engine, Stability *stability) {
  TRY_ALL(spec.on.space->domain->comm, create_locally(pool, spec, engine));
  Central *central = *engine;
  *stability =
      (Stability){.courant = CENTRAL_COURANT[spec.settings.degree],
                  .stiffness = CENTRAL_SHARED_AXIS * CENTRAL_STIFFNESS[spec.settings.degree]};
  if (!central->viscous) return STATUS_OK;
  return probe_traits(&central->kernel, &central->terms, spec.on.equation->end_time,
                      &central->traits);
}

static Status attach_locally(Pool *pool, Central *central) {
  const LocalIndex owned = central->mesh.space->domain->owned;
  TRY(boundary_create(pool, central->spec.on, &central->boundary));
  ALLOCATE(pool, central->coefficients, central->tabulated * LAYERS * owned);
  for (int side = 0; side < HALVES; side++) central->datum[side] = NULL;
  for (LocalIndex cell = 0; cell < owned; cell++)
    TRY(prepare_cell(pool, central, central->terms.sampler, cell));
  return STATUS_OK;
}

static Status attach(Pool *mesh_pool, void *engine) {
  Central *central = engine;
  return comm_agree(central->mesh.space->domain->comm, attach_locally(mesh_pool, central));
}

static void project_window(const Staggered *mesh, const Window *window, Sampler *sampler,
                           double *modes) {
  double values[WINDOW_ROOM];
  window_sample(mesh, window, sampler, values);
  Polynomial load = window_zero(window);
  for (int side = 0; side < HALVES; side++)
    for (int q = FIRST_GAUSS_POINT; q < mesh->half_points; q++) {
      const double reach = window->half[side].reach;
      load_add(mesh, &load, mesh->fraction[q] * reach,
               (Jet){mesh->weight[q] * fabs(reach) * values[side * mesh->half_points + q], 0});
    }
  load_to_modes(mesh, &load, modes);
}

static Status project_second_layer(Discretisation on, double *state) {
  SCRATCH(scratch);
  const Staggered mesh = staggered_create(on.space, &on.element->cell_rule);
  Sampler *sampler;
  TRY(sampler_create(&scratch, on.fields, (ExprList){1, &on.equation->initial}, &sampler));
  for (LocalIndex cell = 0; cell < on.space->domain->owned; cell++) {
    double modes[LAYERS * LINE_MODES];
    Window window;
    if (!window_find(on.space->domain, cell, 1, &window)) continue;
    space_read(on.space, state, cell, modes);
    project_window(&mesh, &window, sampler, modes + mesh.modes);
    space_write(on.space, state, cell, modes);
  }
  return STATUS_OK;
}

Status central_start(Discretisation on, double *state) {
  TRY(project_formula(on.fields, on.space, equation_place(on.equation, "initial"),
                      on.equation->initial, state));
  return comm_agree(on.space->domain->comm, project_second_layer(on, state));
}

/* `overlap` has its window; `modes` are those of its own layer. */
static void read_layers(const Central *central, const double *state, const double *modes,
                        Overlap *overlap) {
  const Staggered *mesh = &central->mesh;
  const Window *window = &overlap->window;
  overlap->own = polynomial_from_modes(mesh, modes, window->half[0].reach, window->length);
  overlap->mean = modes[0];
  for (int side = 0; side < HALVES; side++) {
    const Half *half = &window->half[side];
    overlap->datum[side] = central->datum[side];
    overlap->other[side] = overlap->own;
    if (half->other == NO_NEIGHBOUR) continue;
    double theirs[LAYERS * LINE_MODES];
    space_read_any(central->mesh.space, state, central->spec.halo, half->other, theirs);
    overlap->other[side] =
        polynomial_from_modes(mesh, theirs + (1 - window->layer) * mesh->modes,
                              side ? 0 : -half->other_length, half->other_length);
  }
}

static void advance_cell(const Central *central, const CentralJob *job, const Stage *stage,
                         LocalIndex cell) {
  const Space *space = central->mesh.space;
  double modes[LAYERS * LINE_MODES], rate[LAYERS * LINE_MODES] = {0};
  space_read(space, stage->input, cell, modes);
  Overlap overlap;
  for (int layer = 0; layer < LAYERS && window_find(space->domain, cell, layer, &overlap.window);
       layer++) {
    overlap.coefficients = window_coefficients(central, cell, layer);
    read_layers(central, stage->input, modes + layer * job->mesh->modes, &overlap);
    central_rate(job, &overlap, rate + layer * job->mesh->modes);
  }
  for (int i = 0; i < space->width; i++) stage_update(stage, space_index(space, cell, i), rate[i]);
}

static CentralJob describe_job(Central *central, const Stage *stage) {
  Meters *meters = central->spec.on.meters;
  const double gradient = meters->scales.gradient;
  KernelJob at_time = {.stage = *stage};
  kernel_prepare(&central->kernel, &at_time);
  const int degree = central->spec.settings.degree;
  const bool nonconvex = is_nonconvex(&central->traits);
  CentralJob job = {.mesh = &central->mesh,
                    .hamiltonian = &central->kernel.interpreter.up_to[RESULT_BY_PHI].program,
                    .uniforms = at_time.uniforms,
                    .inputs = central->inputs,
                    .speed = meters->scales.speed[0],
                    .courant = CENTRAL_COURANT[degree],
                    .viscous = central->viscous && gradient > 0,
                    .measure = stage->measure,
                    .sensor =
                        tuned_sensor(central->mesh.space->domain, degree, nonconvex, gradient),
                    .viscosity = tuned_viscosity(SHAPE_SEGMENT, degree, nonconvex),
                    .largest = meters->report.largest};
  return job;
}

static Status run_stage(void *engine, const Stage *stage) {
  Central *central = engine;
  WorkTimes *times = &central->spec.on.meters->times;
  const double start = clock_seconds();
  TRY(space_begin_exchange(central->mesh.space, stage->input, central->spec.halo));
  TRY(halo_end(central->spec.halo));
  const double exchanged = clock_seconds();
  const CentralJob job = describe_job(central, stage);
  job.largest[MEASURE_DATA] =
      fmax(job.largest[MEASURE_DATA], boundary_update(central->boundary, stage->time));
  for (LocalIndex cell = 0; cell < central->mesh.space->domain->owned; cell++)
    advance_cell(central, &job, stage, cell);
  times->halo_wait += exchanged - start;
  times->cells += clock_seconds() - exchanged;
  return STATUS_OK;
}

const Engine CENTRAL_ENGINE = {.create = create, .attach = attach, .stage = run_stage};
