#include "solver/scene.h"

#include "arrival/missed_barriers.h"
#include "arrival/pinches.h"
#include "parallel/agree.h"
#include "parallel/source_points.h"

static Status explain(const Case *problem, Status status) {
  if (status != STATUS_INPUT) return status;
  if (problem->solve != SOLVE_ARRIVAL)
    FAIL(status,
         "%s: %s, but paths need a convex H that is homogeneous in the gradient and free of phi; "
         "remove the key",
         case_place(problem, "output.paths"), status_message());
  FAIL(status,
       "%s: %s, but `arrival` needs a convex H that is homogeneous in the gradient and free of t "
       "and phi; use `solve: evolution` with `end_time` and `output: {arrival: true}`",
       case_place(problem, "solve"), status_message());
}

typedef struct {
  Pool *pool;
  const Case *problem;
  const Fields *fields;
  int count;
  Origin *items;
} Origins;

static Status add_region(Origins *origins, Expr formula, const char *place, Origin origin) {
  if (formula == EXPR_NONE) return STATUS_OK;
  char *kept;
  TRY(pool_format(origins->pool, &kept, "%s", place));
  TRY(sampler_create(origins->pool, origins->fields, (ExprList){1, &formula}, &origin.region));
  origin.place = kept;
  origins->items[origins->count++] = origin;
  return STATUS_OK;
}

/* The regions come first. */
static Status list_origins(Origins *origins, const SourcePoints *points) {
  const Case *problem = origins->problem;
  ALLOCATE(origins->pool, origins->items, 2 + problem->source_count + points->count);
  const Origin first = {.may_be_empty = problem->source_count > 0 || problem->target != EXPR_NONE};
  TRY(add_region(origins, problem->initial, case_place(problem, "initial"), first));
  TRY(add_region(origins, problem->target, case_place(problem, "target"), (Origin){0}));
  for (int i = 0; i < problem->source_count; i++) {
    const FrontSource *source = problem->sources + i;
    if (source->kind == SOURCE_INSIDE)
      TRY(add_region(origins, source->inside, source->place, (Origin){.time = source->time}));
  }
  for (int i = 0; i < points->count; i++)
    origins->items[origins->count++] =
        (Origin){.time = points->times[i], .point = points->points[i], .place = points->places[i]};
  return STATUS_OK;
}

Status scene_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                    Scene *scene) {
  MPI_Comm comm = domain->comm;
  const MediumSettings settings = {.graph = problem->graph,
                                   .fields = fields,
                                   .hamiltonian = problem->hamiltonian,
                                   .obstacle = problem->obstacle,
                                   .dimension = shape_dimension(domain->shape),
                                   .stepped = problem->solve != SOLVE_ARRIVAL};
  TRY_ALL(comm, explain(problem, medium_create(pool, settings, &scene->medium)));
  SourcePoints points;
  Origins origins = {pool, problem, fields, .count = 0};
  TRY(source_points_read(pool, comm, settings.dimension, problem->source_count, problem->sources,
                         &points));
  for (int i = 0; i < points.count && settings.dimension == 1; i++) points.points[i].y = 0;
  TRY_ALL(comm, list_origins(&origins, &points));
  TRY(grid_create(pool, domain, problem->degree, &scene->grid));
  TRY_ALL(comm,
          explain(problem, terrain_create(pool, &scene->grid, &scene->medium, &scene->terrain)));
  TRY(follow_thin_barriers(&scene->terrain));
  TRY(pinches_close(&scene->terrain));
  return comm_agree(
      comm, time_field_create(pool, &scene->terrain, origins.count, origins.items, &scene->field));
}
