#include "scheme/interval/central.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/boundary.h"
#include "scheme/interval/central_rate.h"
#include "scheme/interval/stage.h"
#include "scheme/tiled/traits.h"
#include "scheme/tuning.h"
#include "space/projection.h"

#include <math.h>

/* By degree, from the eigenvalues on a uniform mesh, when the layers relax within one such step. */
static const double COURANT[LINE_MODES] = {0, 0.5, 0.3, 0.2, 0.15, 0.12, 0.1};
static const double STIFFNESS[LINE_MODES] = {0, 24, 60, 210, 380, 811, 1305};

/* The relaxation's eigenvalues are real, so they add to those of the viscosity in full. */
static const double SHARED_AXIS = 1.5;

typedef struct {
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

static Status create_locally(Pool *pool, Operator *op) {
  const Case *problem = op->spec.problem;
  Central *central;
  ALLOCATE(pool, central, 1);
  op->engine = central;
  central->mesh = staggered_create(&op->space, &op->element.cell_rule);
  Kernel *kernel = &central->kernel;
  TRY(scheme_kernel(pool, op->scheme, problem, &op->element.tables, kernel));
  ALLOCATE(pool, central->inputs, ARGUMENT_COEFFICIENTS + kernel->coefficients.count);
  for (int i = 0; i < ARGUMENT_COEFFICIENTS; i++) central->inputs[i] = central->zeros;

  Coefficients *terms = &central->terms;
  TRY(coefficients_create(pool, op->spec, &op->element, kernel->coefficients, terms));
  TRY(boundary_create(pool, op->spec, &op->element.face_rule, &central->boundary));
  central->tabulated = (size_t)terms->count * central->mesh.points;
  ALLOCATE(pool, central->coefficients, central->tabulated * LAYERS * op->spec.domain->owned);
  for (LocalIndex cell = 0; cell < op->spec.domain->owned; cell++)
    TRY(prepare_cell(pool, central, terms->sampler, cell));
  op->stability = (Stability){.courant = COURANT[problem->degree],
                              .stiffness = SHARED_AXIS * STIFFNESS[problem->degree]};
  central->viscous = problem->stabiliser == STABILISER_AUTO && !kernel->linear;
  return STATUS_OK;
}

static Status create(Pool *pool, Operator *op) {
  const Domain *domain = op->spec.domain;
  TRY_ALL(domain->comm, create_locally(pool, op));
  Central *central = op->engine;
  if (!central->viscous) return STATUS_OK;
  return probe_traits(&central->kernel, &central->terms, op->spec.problem->end_time,
                      &central->traits);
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

static Status project_second_layer(const Operator *op, double *state) {
  SCRATCH(scratch);
  const Staggered *mesh = &((const Central *)op->engine)->mesh;
  const Case *problem = op->spec.problem;
  Sampler *sampler;
  TRY(sampler_create(&scratch, op->spec.fields, (ExprList){1, &problem->initial}, &sampler));
  for (LocalIndex cell = 0; cell < op->spec.domain->owned; cell++) {
    double modes[LAYERS * LINE_MODES];
    Window window;
    if (!window_find(op->spec.domain, cell, 1, &window)) continue;
    space_read(&op->space, state, cell, modes);
    project_window(mesh, &window, sampler, modes + mesh->modes);
    space_write(&op->space, state, cell, modes);
  }
  return STATUS_OK;
}

Status central_start(Operator *op, double *state) {
  TRY(project_formula(op->spec.fields, &op->space, case_place(op->spec.problem, "initial"),
                      op->spec.problem->initial, state));
  return comm_agree(op->spec.domain->comm, project_second_layer(op, state));
}

/* `overlap` has its window; `modes` are those of its own layer. */
static void read_layers(const Operator *op, const double *state, const double *modes,
                        Overlap *overlap) {
  const Central *central = op->engine;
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
    space_read_any(&op->space, state, &op->halo, half->other, theirs);
    overlap->other[side] =
        polynomial_from_modes(mesh, theirs + (1 - window->layer) * mesh->modes,
                              side ? 0 : -half->other_length, half->other_length);
  }
}

static void advance_cell(const Operator *op, const CentralJob *job, const Stage *stage,
                         LocalIndex cell) {
  const Space *space = &op->space;
  double modes[LAYERS * LINE_MODES], rate[LAYERS * LINE_MODES] = {0};
  space_read(space, stage->input, cell, modes);
  Overlap overlap;
  for (int layer = 0; layer < LAYERS && window_find(space->domain, cell, layer, &overlap.window);
       layer++) {
    overlap.coefficients = window_coefficients(op->engine, cell, layer);
    read_layers(op, stage->input, modes + layer * job->mesh->modes, &overlap);
    central_rate(job, &overlap, rate + layer * job->mesh->modes);
  }
  for (int i = 0; i < space->width; i++) stage_update(stage, space_index(space, cell, i), rate[i]);
}

static CentralJob describe_job(Operator *op, const Stage *stage) {
  Central *central = op->engine;
  const double gradient = op->scales[SCALE_GRADIENT];
  KernelJob at_time = {.stage = *stage};
  kernel_prepare(&central->kernel, &at_time);
  const int degree = op->spec.problem->degree;
  const bool nonconvex = is_nonconvex(&central->traits);
  CentralJob job = {.mesh = &central->mesh,
                    .hamiltonian = &central->kernel.interpreter.up_to[RESULT_BY_PHI].program,
                    .uniforms = at_time.uniforms,
                    .inputs = central->inputs,
                    .speed = op->scales[SCALE_SPEED_X],
                    .courant = op->stability.courant,
                    .viscous = central->viscous && gradient > 0,
                    .measure = stage->measure,
                    .sensor = tuned_sensor(op->spec.domain, degree, nonconvex, gradient),
                    .viscosity = tuned_viscosity(SHAPE_SEGMENT, degree, nonconvex),
                    .largest = op->report.largest};
  return job;
}

static Status run_stage(Operator *op, const Stage *stage) {
  const Central *central = op->engine;
  const double start = clock_seconds();
  TRY(space_begin_exchange(&op->space, stage->input, &op->halo));
  TRY(halo_end(&op->halo));
  const double exchanged = clock_seconds();
  const CentralJob job = describe_job(op, stage);
  job.largest[MEASURE_DATA] =
      fmax(job.largest[MEASURE_DATA], boundary_update(central->boundary, stage->time));
  for (LocalIndex cell = 0; cell < op->spec.domain->owned; cell++)
    advance_cell(op, &job, stage, cell);
  op->times.halo_wait += exchanged - start;
  op->times.cells += clock_seconds() - exchanged;
  return STATUS_OK;
}

const Engine CENTRAL_ENGINE = {.create = create, .stage = run_stage};
