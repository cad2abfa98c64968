#include "operator/operator.h"

#include "base/clock.h"
#include "operator/schemes.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/constants.h"
#include "scheme/interval/feng_lewis.h"
#include "scheme/levels/level.h"
#include "scheme/obstacle/obstacle.h"
#include "scheme/safeguard/safeguard.h"
#include "scheme/tiled/tiled.h"
#include "scheme/tuning.h"
#include "space/projection.h"

#include <math.h>
#include <string.h>

/* The most that a time method keeps: the solution, the step's start and two more. */
enum { STEPPER_STATES = 4 };

struct Operator {
  Equation equation;
  Element element;
  Space space;
  Meters meters;
  Discretisation on; /* points to the above */

  const Scheme *scheme;
  void *engine;
  Stability stability;
  LimiterCreate *create_limiter;
  double tvb;
  bool modified_projection;
  Obstacle *obstacle;
  Safeguard *safeguard;
  Band *band;

  /* On the present mesh, like the size of the space. */
  CellArray phi;
  Halo halo; /* of whole states */
  BlockList active;
  Limiter limiter;
};

static Basis basis_of(const Case *problem, Shape shape) {
  return basis_create(shape, problem->degree, problem->tensor_basis);
}

static int width_of(const Scheme *scheme, const Basis *basis) {
  return scheme->staggered ? 2 * basis->modes : basis->modes;
}

Status operator_check(const Case *problem, Shape shape, OperatorNeeds *needs) {
  SCRATCH(scratch);
  const Scheme *scheme;
  Element element;
  Kernel kernel;
  TRY(scheme_find(problem, shape, &scheme));
  const Equation equation = case_equation(problem);
  const SchemeSettings settings = scheme_settings(scheme, problem);
  TRY(element_create(&scratch, basis_of(problem, shape), &element));
  TRY(engine_kernel(&scratch, &equation, &settings, &element.tables, &kernel));
  *needs = (OperatorNeeds){.modes = element.basis.modes, .width = width_of(scheme, &element.basis)};
  needs->bytes_per_cell = plan_bytes_per_cell(&element.tables, kernel.form.coefficients) +
                          (double)STEPPER_STATES * needs->width * sizeof(double);
  needs->single_rank = scheme->engine->single_rank;
  needs->bytes_per_cell += scheme->engine->bytes_per_cell;
  if (problem->narrow_band) needs->bytes_per_cell += BAND_BYTES_PER_CELL;
  if (problem->obstacle != EXPR_NONE)
    needs->bytes_per_cell += (double)needs->modes * sizeof(double);
  if (!runs_as_published(&settings))
    needs->bytes_per_cell += safeguard_bytes_per_cell(&element.basis, kernel.form.coefficients,
                                                      problem->obstacle != EXPR_NONE);
  return STATUS_OK;
}

static void reset_measures(Operator *op) {
  for (int i = 0; i < MEASURES; i++) op->meters.report.largest[i] = measure_of_nothing(i);
}

static void size_space(Space *space) {
  space->blocks = (space->domain->owned + space->lanes - 1) / space->lanes;
  space->size = (size_t)space->blocks * space->width * space->lanes;
}

static Status create_locally(Pool *pool, const Case *problem, const Domain *domain,
                             const Fields *fields, Operator **created) {
  Operator *op;
  ALLOCATE(pool, op, 1);
  *created = op;
  op->equation = case_equation(problem);
  op->on = (Discretisation){&op->equation, &op->element, &op->space, fields, &op->meters};
  reset_measures(op);
  const Basis basis = basis_of(problem, domain->shape);
  const InstructionSet *set;
  TRY(scheme_find(problem, basis.shape, &op->scheme));
  TRY(element_create(pool, basis, &op->element));
  TRY(instruction_set_choose(&set));
  op->space = (Space){.domain = domain,
                      .basis = basis,
                      .width = width_of(op->scheme, &basis),
                      .lanes = op->scheme->engine->single_rank ? 1 : set->prebuilt->lanes};
  size_space(&op->space);
  op->create_limiter = scheme_limiter(op->scheme, problem);
  op->tvb = problem->tvb;
  op->modified_projection = problem->modified_projection;
  return problem->obstacle == EXPR_NONE ? STATUS_OK : obstacle_create(pool, op->on, &op->obstacle);
}

Tiled *operator_tiled(const Operator *op) {
  return op->scheme->engine == &TILED_ENGINE ? op->engine : NULL;
}

Status operator_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                       Operator **created) {
  TRY_ALL(domain->comm, create_locally(pool, problem, domain, fields, created));
  Operator *op = *created;
  const EngineSpec spec = {op->on, scheme_settings(op->scheme, problem), &op->halo};
  TRY(op->scheme->engine->create(pool, spec, &op->engine, &op->stability));
  Tiled *tiled = operator_tiled(op);
  if (tiled && tiled->guarded)
    TRY_ALL(domain->comm, safeguard_create(pool, tiled, &op->active, &op->safeguard));
  if (!problem->narrow_band) return STATUS_OK;
  const double usual_width = problem->adapt.tolerance > 0 ? ADAPTED_BAND_WIDTH : BAND_WIDTH;
  const BandSpec band = {.on = op->on,
                         .width = problem->band_width > 0 ? problem->band_width : usual_width,
                         .active = &op->active,
                         .obstacle = op->obstacle,
                         .safeguard = op->safeguard};
  return band_create(pool, band, &op->band);
}

static Status list_all_blocks(Pool *pool, const Space *space, BlockList *list) {
  LocalIndex *blocks;
  LaneSet *live;
  ALLOCATE(pool, blocks, space->blocks);
  ALLOCATE(pool, live, space->blocks);
  for (LocalIndex block = 0; block < space->blocks; block++) {
    const LocalIndex left = space->domain->owned - block * space->lanes;
    blocks[block] = block;
    live[block] = (LaneSet)((1U << (left < space->lanes ? left : space->lanes)) - 1);
  }
  *list = (BlockList){space->blocks, blocks, live};
  return STATUS_OK;
}

static Status attach_locally(Pool *pool, Operator *op, CellFields *cell_fields) {
  Space *space = &op->space;
  size_space(space);
  op->phi = (CellArray){"phi", space, .troubled = safeguard_troubled_cells(op->safeguard)};
  const CellField phi = {.name = op->phi.name, .layout = *space};
  TRY(cell_fields_add(pool, cell_fields, phi, &op->phi.values));
  TRY(list_all_blocks(pool, space, &op->active));
  if (expr_variables(op->equation.graph, op->equation.hamiltonian) & USES_HESSIAN)
    ALLOCATE(pool, op->meters.backward, space->blocks * space->lanes);
  op->limiter = (Limiter){.space = space};
  return op->create_limiter ? op->create_limiter(pool, op->tvb, &op->limiter) : STATUS_OK;
}

Status operator_attach(Pool *mesh_pool, Operator *op, CellFields *cell_fields) {
  const Domain *domain = op->space.domain;
  TRY_ALL(domain->comm, attach_locally(mesh_pool, op, cell_fields));
  TRY(halo_create(mesh_pool, domain, op->space.width, &op->halo));
  TRY(op->scheme->engine->attach(mesh_pool, op->engine));
  Tiled *tiled = operator_tiled(op);
  const Plan *suspects = op->safeguard && tiled->sensed ? &tiled->plan : NULL;
  if (op->obstacle) TRY_ALL(domain->comm, obstacle_attach(mesh_pool, op->obstacle, suspects));
  if (op->safeguard) TRY(safeguard_attach(mesh_pool, op->safeguard, op->band != NULL, cell_fields));
  if (op->band) TRY(band_attach(mesh_pool, op->band, &tiled->plan, tiled->boundary, cell_fields));
  return STATUS_OK;
}

Discretisation operator_discretisation(const Operator *op) { return op->on; }
const Space *operator_space(const Operator *op) { return &op->space; }
Stability operator_stability(const Operator *op) { return op->stability; }
const CellArray *operator_phi(const Operator *op) { return &op->phi; }
Safeguard *operator_safeguard(const Operator *op) { return op->safeguard; }
Band *operator_band(const Operator *op) { return op->band; }
BlockList operator_active_blocks(const Operator *op) { return op->active; }
bool operator_freezes_cells(const Operator *op) { return op->band; }
bool operator_has_limiter(const Operator *op) { return op->create_limiter; }

const Traits *operator_traits(const Operator *op) { return &operator_tiled(op)->traits; }
const Boundary *operator_boundary(const Operator *op) { return operator_tiled(op)->boundary; }

bool operator_is_compiled(const Operator *op) {
  return operator_tiled(op) && kernel_is_compiled(&operator_tiled(op)->kernel);
}

FengLewis *operator_feng_lewis(const Operator *op) {
  return op->scheme->engine == &FENG_LEWIS_ENGINE ? op->engine : NULL;
}

Status operator_start(Operator *op) {
  double *state = op->phi.values;
  TRY(op->scheme->start
          ? op->scheme->start(op->on, state)
          : project_formula(op->on.fields, &op->space, equation_place(&op->equation, "initial"),
                            op->equation.initial, state));
  return operator_has_limiter(op) ? operator_limit(op, state) : STATUS_OK;
}

void operator_select(Operator *op, const Level *level) {
  Tiled *tiled = op->engine;
  tiled->plan = level->plan;
  tiled->schedule = level->schedule;
  boundary_select(tiled->boundary, level->boundary);
  op->halo = level->halo;
  op->active = level->stepped;
  if (op->safeguard) safeguard_select(op->safeguard, &level->guarded);
}

void operator_set_scales(Operator *op, Scales scales) {
  double *backward = op->meters.backward;
  op->meters.scales = scales;
  if (backward) memset(backward, 0, op->space.domain->owned * sizeof *backward);
}

Status operator_stage(Operator *op, const Stage *stage) {
  return op->scheme->engine->stage(op->engine, stage);
}

Status operator_limit(Operator *op, double *state) {
  const double start = clock_seconds();
  TRY(space_begin_exchange(&op->space, state, &op->halo));
  TRY(halo_end(&op->halo));
  const double exchanged = clock_seconds();
  op->limiter.apply(&op->limiter, &op->halo, state);
  op->meters.times.halo_wait += exchanged - start;
  op->meters.times.cells += clock_seconds() - exchanged;
  return STATUS_OK;
}

Status operator_constrain(Operator *op, double time, double *state) {
  if (op->modified_projection && time > 0) feng_lewis_project(op->engine, time, state);
  if (!op->obstacle) return STATUS_OK;
  const double start = clock_seconds();
  const Status status =
      obstacle_apply(op->obstacle, time, op->active, state, op->meters.report.largest);
  op->meters.times.cells += clock_seconds() - start;
  return obstacle_moves(&op->equation) ? comm_agree(op->space.domain->comm, status) : status;
}

void operator_collect(Operator *op, double largest[MEASURES]) {
  const double start = clock_seconds();
  const Domain *domain = op->space.domain;
  const Tiled *tiled = operator_tiled(op);
  MPI_Allreduce(op->meters.report.largest, largest, MEASURES, MPI_DOUBLE, MPI_MAX, domain->comm);
  reset_measures(op);
  if (tiled && (tiled->sensed || tiled->guarded))
    largest[MEASURE_GRADIENT] = op->band
                                    ? fmin(largest[MEASURE_GRADIENT], band_steepest_slope(op->band))
                                    : typical_gradient(domain, largest);
  op->meters.times.reductions += clock_seconds() - start;
}
