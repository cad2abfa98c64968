#include "scheme/tiled/tiled.h"

#include "base/clock.h"
#include "parallel/agree.h"
#include "scheme/filter.h"
#include "scheme/tuning.h"

#include <math.h>

static Status create_locally(Pool *pool, EngineSpec spec, void **engine) {
  Tiled *tiled;
  ALLOCATE(pool, tiled, 1);
  *engine = tiled;
  tiled->spec = spec;
  Kernel *kernel = &tiled->kernel;
  TRY(engine_kernel(pool, spec.on.equation, &spec.settings, &spec.on.element->tables, kernel));
  const bool published = runs_as_published(&spec.settings);
  const bool stabilised = !published && !spec.settings.limited;
  tiled->sensed = stabilised && !kernel->linear;
  tiled->guarded = stabilised && !kernel->uniform_velocity && !kernel->form.second_order;
  return coefficients_create(pool, spec.on, published, kernel->coefficients, &tiled->coefficients);
}

/* One rank on each node compiles, and the others then find the result in the cache. Either all
 * ranks use a compiled kernel or none does. */
static void compile_together(Pool *pool, MPI_Comm comm, Kernel *kernel) {
  MPI_Comm node;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  KernelSweep *sweep = NULL;
  Status status = comm_agree(
      node, comm_rank(node) == 0 ? kernel_find_compiled(pool, kernel, true, &sweep) : STATUS_OK);
  if (status == STATUS_OK && !sweep) status = kernel_find_compiled(pool, kernel, true, &sweep);
  MPI_Comm_free(&node);
  if (comm_agree(comm, status) == STATUS_OK)
    kernel->sweep = sweep;
  else
    notice("H is interpreted, which is slower: %s", status_message());
}

static Status create(Pool *pool, EngineSpec spec, void **engine, Stability *stability) {
  const Domain *domain = spec.on.space->domain;
  TRY_ALL(domain->comm, create_locally(pool, spec, engine));
  Tiled *tiled = *engine;
  *stability = tuned_stability(domain->shape, spec.settings.degree);
  stability->courant *= spec.settings.relative_step;
  if (spec.settings.kernel == KERNEL_ROE)
    stability->courant /= entropy_fix_stiffness(&spec.settings, domain->shape);
  if (tiled->sensed)
    TRY(probe_traits(&tiled->kernel, &tiled->coefficients, spec.on.equation->end_time,
                     &tiled->traits));
  compile_together(pool, domain->comm, &tiled->kernel);
  return STATUS_OK;
}

static Status attach_locally(Pool *pool, Tiled *tiled) {
  const Discretisation on = tiled->spec.on;
  TRY(boundary_create(pool, on, &tiled->boundary));
  const PlanSpec plan = {on.space, on.element, tiled->spec.settings.kernel, &tiled->coefficients,
                         tiled->boundary};
  return plan_create(pool, plan, &tiled->plan, &tiled->schedule);
}

static Status attach(Pool *mesh_pool, void *engine) {
  Tiled *tiled = engine;
  MPI_Comm comm = tiled->spec.on.space->domain->comm;
  TRY_ALL(comm, attach_locally(mesh_pool, tiled));
  tiled->plan.has_jumps = comm_any(comm, tiled->plan.has_jumps);
  tiled->steep = false;
  return STATUS_OK;
}

/* These keep a steep layer in one place, where it would feed an undershoot for ever. */
static bool has_barriers(const Tiled *tiled) {
  return tiled->steep || tiled->plan.has_jumps || tiled->spec.on.equation->obstacle != EXPR_NONE;
}

/* Whether H carries steep layers along without sharpening them. Those beside barriers need the
 * strict filter, whatever H. */
static bool has_contacts(const Tiled *tiled) {
  return tiled->kernel.linear ||
         (!is_nonconvex(&tiled->traits) && tiled->kernel.branches && !has_barriers(tiled));
}

/* A front needs only the safeguard, which keeps it sharper and its steps longer. LDG is unstable at
 * kinks, and a filter wide enough for contacts does not hold it. */
bool tiled_relies_on_filter(const Tiled *tiled) {
  return tiled->sensed && tiled->guarded &&
         is_homogeneous(&tiled->traits, tiled->spec.on.meters->scales.gradient) &&
         !(tiled->spec.settings.kernel == KERNEL_LDG && has_contacts(tiled));
}

static KernelJob describe_job(Tiled *tiled, const Stage *stage) {
  const SchemeSettings *settings = &tiled->spec.settings;
  const Meters *meters = tiled->spec.on.meters;
  const double gradient = meters->scales.gradient;
  const Domain *domain = tiled->spec.on.space->domain;
  const Traits *traits = &tiled->traits;
  const bool homogeneous = is_homogeneous(traits, gradient);
  KernelJob job = {.plan = &tiled->plan,
                   .ghosts = tiled->spec.halo->ghost,
                   .stage = *stage,
                   .published = runs_as_published(settings),
                   .convexity = tiled->kernel.form.second_order ? 0 : convexity_of(traits),
                   .sensor = tuned_sensor(domain, settings->degree, is_nonconvex(traits), gradient),
                   .viscosity =
                       tuned_viscosity(domain->shape, settings->degree, is_nonconvex(traits)),
                   .hessian = hessian_constants(domain->shape, settings->degree),
                   .backward = meters->backward,
                   .entropy_penalty = tuned_penalty(settings, false),
                   .jump_penalty = tuned_penalty(settings, true),
                   .gradient_scale = gradient};
  job.sensor.on = (tiled->sensed || tiled->steep) && gradient > 0;
  job.sensor.guarded = tiled->guarded;
  job.sensor.corners =
      tiled->sensed && tiled->guarded &&
      (homogeneous || traits->corner_at_zero || tiled->kernel.branches || has_barriers(tiled));
  job.viscous = job.sensor.on && tiled->sensed && !tiled_relies_on_filter(tiled);
  /* Without the sensor every face counts as rough, unless H is linear and has one speed anyway. */
  if (!job.sensor.on) job.sensor.threshold = tiled->kernel.linear ? INFINITY : -1;
  for (int axis = 0; axis < 2 && settings->flux == FLUX_GLOBAL_LF; axis++)
    job.least_speed[axis] = meters->scales.speed[axis];
  kernel_prepare(&tiled->kernel, &job);
  return job;
}

static void share_out_time(Meters *meters, double seconds) {
  const double sampled = meters->report.sampled_cell_seconds + meters->report.sampled_face_seconds;
  const double in_faces = sampled > 0 ? seconds * meters->report.sampled_face_seconds / sampled : 0;
  meters->times.faces += in_faces;
  meters->times.cells += seconds - in_faces;
  meters->report.sampled_cell_seconds = meters->report.sampled_face_seconds = 0;
}

static Status run_stage(void *engine, const Stage *stage) {
  Tiled *tiled = engine;
  Meters *meters = tiled->spec.on.meters;
  const Schedule *schedule = &tiled->schedule;
  const double start = clock_seconds();
  TRY(space_begin_exchange(tiled->spec.on.space, stage->input, tiled->spec.halo));
  const KernelJob job = describe_job(tiled, stage);
  double *largest = meters->report.largest;
  largest[MEASURE_DATA] =
      fmax(largest[MEASURE_DATA], boundary_update(tiled->boundary, stage->time));
  tiled->kernel.sweep(&job, schedule->tiles, schedule->inner_count, &meters->report);

  const double idle_from = clock_seconds();
  TRY(halo_end(tiled->spec.halo));
  const double idle = clock_seconds() - idle_from;
  tiled->kernel.sweep(&job, schedule->tiles + schedule->inner_count,
                      schedule->count - schedule->inner_count, &meters->report);
  meters->times.halo_wait += idle;
  share_out_time(meters, clock_seconds() - start - idle);
  return STATUS_OK;
}

void tiled_check(Tiled *tiled, double time, Check *check) {
  KernelJob job = describe_job(tiled, &(Stage){.time = time});
  const Traits *traits = &tiled->traits;
  check->convexity = convexity_of(traits) || is_nonconvex(traits) ? convexity_of(traits) : 1;
  check->sign = traits->positive - traits->negative;
  check->homogeneous = is_homogeneous(traits, job.gradient_scale);
  check->branches = tiled->kernel.branches;
  check->source = tiled->kernel.source;
  const Space *space = tiled->spec.on.space;
  const bool stable_scheme = tiled->spec.settings.kernel == KERNEL_ROE &&
                             space->basis.degree <= 3 && space->basis.shape != SHAPE_RECTANGLE;
  const FilterSpec spec = {.homogeneous = check->homogeneous,
                           .contacts = has_contacts(tiled),
                           .survives_kinks = tiled->kernel.linear || job.viscous || stable_scheme,
                           .whole_cells = space->basis.degree == 1 && !has_barriers(tiled)};
  check->filter = tuned_filter(space->domain, job.gradient_scale, spec);
  job.check = check;
  tiled->kernel.sweep(&job, NULL, 0, NULL);
}

void tiled_measure_paces(Tiled *tiled, Paces paces) {
  KernelJob job = describe_job(tiled, &(Stage){.time = 0});
  job.paces = paces;
  tiled->kernel.sweep(&job, NULL, 0, NULL);
}

const Engine TILED_ENGINE = {.create = create, .attach = attach, .stage = run_stage};
