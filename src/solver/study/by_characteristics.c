/* Errors against the solution by characteristics. */
#include "parallel/agree.h"
#include "solver/study/aim.h"
#include "solver/study/comparison.h"
#include "solver/study/distance.h"
#include "solver/study/survey.h"

#include <string.h>

typedef struct {
  Solver *solver;
  Tracer tracer;
  bool reached; /* every point so far */
} Characteristics;

/* The computed solution, followed back to the start, is the first guess of each foot. */
static void aim_batch(Characteristics *method, LocalIndex cell, int count, const Point *reference,
                      double *values) {
  Solver *solver = method->solver;
  const Space *space = solver_space(solver);
  const CellMap map = cell_map(space->domain, cell);
  double modes[2 * MAX_MODES];
  Point targets[RAY_BATCH] = {0}, feet[RAY_BATCH] = {0};
  Rays rays = {.count = count};
  space_read(space, solver_phi(solver)->values, cell, modes);
  for (int i = 0; i < count; i++) {
    Point slope = {0, 0};
    targets[i] = cell_map_point(&map, reference[i]);
    rays.value[RAY_X][i] = targets[i].x;
    rays.value[RAY_Y][i] = targets[i].y;
    rays.value[RAY_PHI][i] = modal_value(&space->basis, modes, reference[i], &slope);
    rays.value[RAY_PX][i] = slope.x * map.gradient[0].x + slope.y * map.gradient[1].x;
    rays.value[RAY_PY][i] = slope.x * map.gradient[0].y + slope.y * map.gradient[1].y;
  }
  rays_trace(&method->tracer, solver_time(solver), 0, &rays);
  for (int i = 0; i < count; i++) feet[i] = ray_place(&rays, i);
  method->reached = rays_aim(&method->tracer, solver_time(solver), count, targets, feet, &rays);
  memcpy(values, rays.value[RAY_PHI], count * sizeof *values);
}

static void evaluate_characteristics(void *context, LocalIndex cell, int count,
                                     const Point *reference, double *values) {
  Characteristics *method = context;
  for (int done = 0; done < count && method->reached; done += RAY_BATCH)
    aim_batch(method, cell, count - done < RAY_BATCH ? count - done : RAY_BATCH, reference + done,
              values + done);
}

Status errors_by_characteristics(Solver *solver, Norms *errors, const char **objection) {
  SCRATCH(scratch);
  Characteristics method = {.solver = solver, .reached = true};
  TRY(survey_characteristics(&scratch, &solver->problem, solver->fields, &solver->domain,
                             &method.tracer, objection));
  if (*objection) return STATUS_OK;
  TRY(measure_distance(solver, evaluate_characteristics, &method, errors));
  if (comm_any(solver->comm, !method.reached)) *objection = "they do not reach every point";
  return STATUS_OK;
}
