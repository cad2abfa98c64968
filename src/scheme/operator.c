#include "scheme/operator.h"

#include "base/clock.h"
#include "kernel/kernel.h"
#include "parallel/agree.h"
#include "scheme/band/band.h"
#include "scheme/band/band_support.h"
#include "scheme/initial_slope.h"
#include "scheme/interval/feng_lewis.h"
#include "scheme/obstacle/obstacle.h"
#include "scheme/safeguard/safeguard.h"
#include "scheme/tiled/plan.h"
#include "scheme/tuning.h"
#include "space/projection.h"

#include <math.h>
#include <string.h>

/* The most that a time method keeps: the solution, the step's start and two more. */
enum { STEPPER_STATES = 4 };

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
  TRY(band_check_settings(problem));
  TRY(element_create(&scratch, basis_of(problem, shape), &element));
  TRY(scheme_kernel(&scratch, scheme, problem, &element.tables, &kernel));
  *needs = (OperatorNeeds){.modes = element.basis.modes, .width = width_of(scheme, &element.basis)};
  needs->bytes_per_cell = plan_bytes_per_cell(&element.tables, kernel.form.coefficients) +
                          (double)STEPPER_STATES * needs->width * sizeof(double);
  needs->single_rank = scheme->engine->single_rank;
  needs->bytes_per_cell += scheme->engine->bytes_per_cell;
  if (problem->narrow_band) needs->bytes_per_cell += BAND_BYTES_PER_CELL;
  if (problem->obstacle != EXPR_NONE)
    needs->bytes_per_cell += (double)needs->modes * sizeof(double);
  if (!runs_as_published(problem))
    needs->bytes_per_cell += safeguard_bytes_per_cell(&element.basis, kernel.form.coefficients,
                                                      problem->obstacle != EXPR_NONE);
  return STATUS_OK;
}

static Status list_all_blocks(Pool *pool, const Space *space, BlockList *list) {
  LocalIndex *blocks;
  LaneSet *live;
  ALLOCATE(pool, blocks, space->blocks);
  ALLOCATE(pool, live, space->blocks);
  for (LocalIndex block = 0; block < space->blocks; block++) blocks[block] = block;
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++)
    live[cell / space->lanes] |= (LaneSet)(1U << cell % space->lanes);
  *list = (BlockList){space->blocks, blocks, live};
  return STATUS_OK;
}

static Status create_limiter(Pool *pool, Operator *op) {
  LimiterCreate *create = scheme_limiter(op->scheme, op->spec.problem);
  if (!create) return STATUS_OK;
  ALLOCATE(pool, op->limiter, 1);
  op->limiter->space = &op->space;
  return create(pool, op->spec.problem, op->limiter);
}

static void reset_measures(Operator *op) {
  for (int i = 0; i < MEASURES; i++) op->report.largest[i] = measure_of_nothing(i);
}

static Status create_locally(Pool *pool, OperatorSpec spec, Operator **created) {
  Operator *op;
  ALLOCATE(pool, op, 1);
  *created = op;
  op->spec = spec;
  reset_measures(op);
  const Basis basis = basis_of(spec.problem, spec.domain->shape);
  const InstructionSet *set;
  TRY(scheme_find(spec.problem, basis.shape, &op->scheme));
  TRY(element_create(pool, basis, &op->element));
  TRY(instruction_set_choose(&set));
  Space *space = &op->space;
  *space = (Space){.domain = spec.domain,
                   .basis = basis,
                   .width = width_of(op->scheme, &basis),
                   .lanes = op->scheme->engine->single_rank ? 1 : set->prebuilt->lanes};
  space->blocks = (spec.domain->owned + space->lanes - 1) / space->lanes;
  space->size = (size_t)space->blocks * space->width * space->lanes;
  TRY(list_all_blocks(pool, space, &op->active));
  ALLOCATE(pool, op->troubled_lanes, space->blocks);
  if (case_is_second_order(spec.problem))
    ALLOCATE(pool, op->backward, space->blocks * space->lanes);
  return create_limiter(pool, op);
}

Status operator_create(Pool *pool, OperatorSpec spec, Operator **op) {
  TRY_ALL(spec.domain->comm, create_locally(pool, spec, op));
  TRY(halo_create(pool, spec.domain, (*op)->space.width, &(*op)->halo));
  TRY((*op)->scheme->engine->create(pool, *op));
  if (spec.problem->narrow_band)
    TRY(find_initial_slope(spec, &(*op)->space, &(*op)->initial_slope));
  TRY(obstacle_create(pool, *op));
  TRY(safeguard_create(pool, *op, &(*op)->safeguard));
  return band_create(pool, *op, &(*op)->band);
}

OperatorSpec operator_spec(const Operator *op) { return op->spec; }
const Space *operator_space(const Operator *op) { return &op->space; }
bool operator_is_compiled(const Operator *op) { return op->compiled; }
bool operator_has_limiter(const Operator *op) { return op->limiter; }
Stability operator_stability(const Operator *op) { return op->stability; }
OperatorTimes operator_times(const Operator *op) { return op->times; }

Status operator_start(Operator *op, double *state) {
  TRY(op->scheme->start
          ? op->scheme->start(op, state)
          : project_formula(op->spec.fields, &op->space, case_place(op->spec.problem, "initial"),
                            op->spec.problem->initial, state));
  return op->limiter ? operator_limit(op, state) : STATUS_OK;
}

Status operator_constrain(Operator *op, double time, double *state) {
  if (op->spec.problem->modified_projection && time > 0) feng_lewis_project(op, time, state);
  if (!op->obstacle) return STATUS_OK;
  const double start = clock_seconds();
  const Status status = obstacle_apply(op->obstacle, time, op->active, state, op->report.largest);
  op->times.cells += clock_seconds() - start;
  return obstacle_moves(op->spec.problem) ? comm_agree(op->spec.domain->comm, status) : status;
}

Safeguard *operator_safeguard(const Operator *op) { return op->safeguard; }

Status operator_keep(Pool *pool, Operator *op, const char *name, int width, double **values) {
  const Space layout = space_by_cell(op->spec.domain, width);
  ALLOCATE(pool, *values, layout.size);
  op->kept.space[op->kept.count] = layout;
  op->kept.name[op->kept.count] = name;
  op->kept.values[op->kept.count++] = *values;
  return STATUS_OK;
}

const Kept *operator_kept(const Operator *op) { return &op->kept; }
BlockList operator_active_blocks(const Operator *op) { return op->active; }

Status operator_stage(Operator *op, const Stage *stage) {
  return op->scheme->engine->stage(op, stage);
}

Status operator_limit(Operator *op, double *state) {
  const double start = clock_seconds();
  TRY(space_begin_exchange(&op->space, state, &op->halo));
  TRY(halo_end(&op->halo));
  const double exchanged = clock_seconds();
  op->limiter->apply(op->limiter, &op->halo, state);
  op->times.halo_wait += exchanged - start;
  op->times.cells += clock_seconds() - exchanged;
  return STATUS_OK;
}

void operator_collect(Operator *op, double largest[MEASURES]) {
  const double start = clock_seconds();
  MPI_Allreduce(op->report.largest, largest, MEASURES, MPI_DOUBLE, MPI_MAX, op->spec.domain->comm);
  reset_measures(op);
  if (op->sensed || op->guarded)
    largest[MEASURE_GRADIENT] = op->band
                                    ? fmin(largest[MEASURE_GRADIENT], band_steepest_slope(op->band))
                                    : typical_gradient(op->spec.domain, largest);
  op->times.reductions += clock_seconds() - start;
}

void operator_set_scales(Operator *op, const double scales[SCALES]) {
  memcpy(op->scales, scales, sizeof op->scales);
  if (op->backward) memset(op->backward, 0, op->space.domain->owned * sizeof *op->backward);
}

const double *operator_backward(const Operator *op) { return op->backward; }
