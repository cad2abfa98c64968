#include "scheme/tiled/tiled.h"

#include "base/clock.h"
#include "kernel/kernel.h"
#include "parallel/agree.h"
#include "scheme/second_order.h"
#include "scheme/tiled/plan.h"
#include "scheme/tiled/traits.h"
#include "scheme/tuning.h"

#include <math.h>

typedef struct {
  Kernel kernel;
  Plan plan;
  Schedule schedule;
  Boundary *boundary;
  Coefficients coefficients;
  Traits traits;
} Tiled;

static Status create_locally(Pool *pool, Operator *op) {
  const Case *problem = op->spec.problem;
  Tiled *tiled;
  ALLOCATE(pool, tiled, 1);
  op->engine = tiled;
  TRY(scheme_kernel(pool, op->scheme, problem, &op->element.tables, &tiled->kernel));
  TRY(boundary_create(pool, op->spec, &op->element.face_rule, &tiled->boundary));
  TRY(coefficients_create(pool, op->spec, &op->element, tiled->kernel.coefficients,
                          &tiled->coefficients));
  const PlanSpec plan = {&op->space, &op->element, op->scheme->kernel, &tiled->coefficients,
                         tiled->boundary};
  TRY(plan_create(pool, plan, &tiled->plan, &tiled->schedule));
  op->plan = &tiled->plan;
  op->boundary = tiled->boundary;
  const bool stabilised = !runs_as_published(problem) && !op->limiter;
  op->sensed = stabilised && !tiled->kernel.linear;
  op->guarded = stabilised && !tiled->kernel.uniform_velocity && !tiled->kernel.form.second_order;
  op->stability = tuned_stability(op->spec.domain->shape, problem->degree);
  op->stability.courant *= op->scheme->relative_step;
  if (op->scheme->kernel == KERNEL_ROE)
    op->stability.courant /= entropy_fix_stiffness(problem, op->spec.domain->shape);
  return STATUS_OK;
}

/* One rank on each node compiles, and the others then find the result in the cache. Either all
 * ranks use a compiled kernel or none does. */
static void compile_together(Pool *pool, Operator *op, Kernel *kernel) {
  MPI_Comm node;
  MPI_Comm_split_type(op->spec.domain->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  KernelSweep *sweep = NULL;
  Status status = comm_agree(
      node, comm_rank(node) == 0 ? kernel_find_compiled(pool, kernel, true, &sweep) : STATUS_OK);
  if (status == STATUS_OK && !sweep) status = kernel_find_compiled(pool, kernel, true, &sweep);
  MPI_Comm_free(&node);
  op->compiled = comm_agree(op->spec.domain->comm, status) == STATUS_OK;
  if (op->compiled)
    kernel->sweep = sweep;
  else
    notice("H is interpreted, which is slower: %s", status_message());
}

static Status create(Pool *pool, Operator *op) {
  TRY_ALL(op->spec.domain->comm, create_locally(pool, op));
  Tiled *tiled = op->engine;
  tiled->plan.has_jumps = comm_any(op->spec.domain->comm, tiled->plan.has_jumps);
  if (op->sensed)
    TRY(probe_traits(&tiled->kernel, &tiled->coefficients, op->spec.problem->end_time,
                     &tiled->traits));
  compile_together(pool, op, &tiled->kernel);
  return STATUS_OK;
}

static KernelJob describe_job(const Operator *op, const Stage *stage) {
  Tiled *tiled = op->engine;
  const Case *problem = op->spec.problem;
  const double gradient = op->scales[SCALE_GRADIENT];
  const Domain *domain = op->spec.domain;
  const Traits *traits = &tiled->traits;
  const bool homogeneous = is_homogeneous(traits, gradient);
  KernelJob job = {.plan = &tiled->plan,
                   .ghosts = op->halo.ghost,
                   .stage = *stage,
                   .published = runs_as_published(problem),
                   .convexity = tiled->kernel.form.second_order ? 0 : convexity_of(traits),
                   .sensor = tuned_sensor(domain, problem->degree, is_nonconvex(traits), gradient),
                   .viscosity =
                       tuned_viscosity(domain->shape, problem->degree, is_nonconvex(traits)),
                   .hessian = hessian_constants(op->space.basis.shape, problem->degree),
                   .backward = op->backward,
                   .entropy_penalty = tuned_penalty(problem, false),
                   .jump_penalty = tuned_penalty(problem, true),
                   .gradient_scale = gradient};
  job.sensor.on = (op->sensed || op->steep) && gradient > 0;
  job.sensor.guarded = op->guarded;
  job.sensor.corners = op->sensed && op->guarded &&
                       (homogeneous || traits->corner_at_zero || tiled->kernel.branches);
  /* A front needs only the safeguard, which keeps it sharper and its steps longer. */
  job.viscous = job.sensor.on && op->sensed && !(op->guarded && homogeneous);
  /* Without the sensor every face counts as rough, unless H is linear and has one speed anyway. */
  if (!job.sensor.on) job.sensor.threshold = tiled->kernel.linear ? INFINITY : -1;
  for (int axis = 0; axis < 2 && problem->flux == FLUX_GLOBAL_LF; axis++)
    job.least_speed[axis] = op->scales[SCALE_SPEED_X + axis];
  kernel_prepare(&tiled->kernel, &job);
  return job;
}

static void share_out_time(Operator *op, double seconds) {
  const double sampled = op->report.sampled_cell_seconds + op->report.sampled_face_seconds;
  const double in_faces = sampled > 0 ? seconds * op->report.sampled_face_seconds / sampled : 0;
  op->times.faces += in_faces;
  op->times.cells += seconds - in_faces;
  op->report.sampled_cell_seconds = op->report.sampled_face_seconds = 0;
}

static Status run_stage(Operator *op, const Stage *stage) {
  Tiled *tiled = op->engine;
  const Schedule *schedule = &tiled->schedule;
  const double start = clock_seconds();
  TRY(space_begin_exchange(&op->space, stage->input, &op->halo));
  const KernelJob job = describe_job(op, stage);
  double *largest = op->report.largest;
  largest[MEASURE_DATA] =
      fmax(largest[MEASURE_DATA], boundary_update(tiled->boundary, stage->time));
  tiled->kernel.sweep(&job, schedule->tiles, schedule->inner_count, &op->report);

  const double idle_from = clock_seconds();
  TRY(halo_end(&op->halo));
  const double idle = clock_seconds() - idle_from;
  tiled->kernel.sweep(&job, schedule->tiles + schedule->inner_count,
                      tiled->plan.tile_count - schedule->inner_count, &op->report);
  op->times.halo_wait += idle;
  share_out_time(op, clock_seconds() - start - idle);
  return STATUS_OK;
}

const Traits *tiled_traits(const Operator *op) { return &((const Tiled *)op->engine)->traits; }
Kernel *tiled_kernel(const Operator *op) { return &((Tiled *)op->engine)->kernel; }

void tiled_check(const Operator *op, double time, Check *check) {
  const Tiled *tiled = op->engine;
  KernelJob job = describe_job(op, &(Stage){.time = time});
  const Traits *traits = &tiled->traits;
  check->convexity = convexity_of(traits) || is_nonconvex(traits) ? convexity_of(traits) : 1;
  check->sign = traits->positive - traits->negative;
  check->homogeneous = is_homogeneous(traits, job.gradient_scale);
  check->branches = tiled->kernel.branches;
  check->source = tiled->kernel.source;
  /* Steep layers beside barriers need the strict filter, whatever H. */
  const bool barriers =
      op->steep || tiled->plan.has_jumps || op->spec.problem->obstacle != EXPR_NONE;
  const bool contacts = tiled->kernel.linear || (check->convexity && check->branches && !barriers);
  check->filter = tuned_filter(op->spec.domain, job.gradient_scale, check->homogeneous, contacts);
  job.check = check;
  tiled->kernel.sweep(&job, NULL, 0, NULL);
}

const Engine TILED_ENGINE = {.create = create, .stage = run_stage};
