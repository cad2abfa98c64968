#include "solver/scene.h"

#include "arrival/seeds.h"
#include "parallel/agree.h"
#include "parallel/source_points.h"

static const char ARRIVAL_DEMAND[] =
    "`arrival` needs a convex H that is homogeneous in the gradient and free of t and phi; use "
    "`solve: evolution` with `end_time` and `output: {arrival: true}`";
static const char PATHS_DEMAND[] =
    "paths need a convex H that is homogeneous in the gradient and free of phi; remove the key";

static Status create_medium(Pool *pool, const Case *problem, const Fields *fields, int dimension,
                            Medium *medium) {
  const bool stepped = problem->solve != SOLVE_ARRIVAL;
  char *place;
  TRY(pool_format(pool, &place, "%s", case_place(problem, stepped ? "output.paths" : "solve")));
  return medium_create(pool,
                       (MediumSettings){problem->graph, fields, problem->hamiltonian,
                                        problem->obstacle, dimension, stepped, place,
                                        stepped ? PATHS_DEMAND : ARRIVAL_DEMAND},
                       medium);
}

static Status add_region(Pool *pool, const Fields *fields, Origin origin, Origins *origins) {
  if (origin.formula == EXPR_NONE) return STATUS_OK;
  char *kept;
  TRY(pool_format(pool, &kept, "%s", origin.place));
  TRY(sampler_create(pool, fields, (ExprList){1, &origin.formula}, &origin.region));
  origin.place = kept;
  origins->items[origins->count++] = origin;
  return STATUS_OK;
}

static Status list_origins(Pool *pool, const Case *problem, const Fields *fields,
                           const SourcePoints *points, Origins *origins) {
  *origins = (Origins){0};
  ALLOCATE(pool, origins->items, 2 + problem->source_count + points->count);
  const Origin first = {.formula = problem->initial,
                        .may_be_empty = problem->source_count > 0 || problem->target != EXPR_NONE,
                        .place = case_place(problem, "initial")};
  TRY(add_region(pool, fields, first, origins));
  TRY(add_region(pool, fields,
                 (Origin){.formula = problem->target, .place = case_place(problem, "target")},
                 origins));
  for (int i = 0; i < problem->source_count; i++) {
    const FrontSource *source = problem->sources + i;
    if (source->kind == SOURCE_INSIDE)
      TRY(add_region(pool, fields, (Origin){source->time, source->inside, .place = source->place},
                     origins));
  }
  origins->regions = origins->count;
  for (int i = 0; i < points->count; i++)
    origins->items[origins->count++] = (Origin){
        points->times[i], EXPR_NONE, .point = points->points[i], .place = points->places[i]};
  return STATUS_OK;
}

double scene_tolerance(int degree) { return degree <= 2 ? 3e-3 : degree == 3 ? 1e-3 : 3e-4; }

Status scene_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                    double tolerance, Scene *scene) {
  MPI_Comm comm = domain->comm;
  const int dimension = shape_dimension(domain->shape);
  TRY_ALL(comm, create_medium(pool, problem, fields, dimension, &scene->medium));
  SourcePoints points;
  TRY(source_points_read(pool, comm, dimension, problem->source_count, problem->sources, &points));
  for (int i = 0; i < points.count && dimension == 1; i++) points.points[i].y = 0;
  TRY_ALL(comm, list_origins(pool, problem, fields, &points, &scene->origins));
  TRY(mosaic_create(pool, domain, &scene->medium, &scene->origins, tolerance, &scene->mosaic));
  TRY_ALL(comm, time_field_create(pool, &scene->mosaic, problem->degree, &scene->field));
  return seeds_plant(pool, &scene->field);
}
