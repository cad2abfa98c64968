#include "solver/study/survey.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"
#include "solver/study/aim.h"
#include "solver/study/trial.h"

#include <math.h>

static const double TRACE_TOLERANCE = 1e-11; /* of the sizes of x and phi */
enum { MOST_STEPS = 512, WALL_TIMES = 16 };

typedef enum { ONE_PER_CELL, EACH_EDGE, WALLS } Selection;

static bool is_selected(const Domain *domain, Side side, Selection selection) {
  const LocalIndex across = domain->neighbour[(size_t)side.cell * domain->faces + side.face];
  if (selection == WALLS) return across == NO_NEIGHBOUR;
  if (selection == ONE_PER_CELL || domain->shape == SHAPE_SEGMENT) return side.face == 0;
  return across == NO_NEIGHBOUR || domain->id[side.cell] <= domain->id[across];
}

/* Collective. */
static bool passes(const Survey *survey, Trial *trial, Selection selection) {
  const Domain *domain = survey->tracer->domain;
  Side faces[RAY_BATCH];
  int count = 0;
  bool passed = true;
  for (LocalIndex cell = 0; cell < domain->owned && passed; cell++) {
    for (int face = 0; face < domain->faces; face++)
      if (is_selected(domain, (Side){cell, face}, selection)) faces[count++] = (Side){cell, face};
    if (count + domain->faces <= RAY_BATCH && cell + 1 < domain->owned) continue;
    passed = trial(survey, count, faces);
    count = 0;
  }
  return !comm_any(domain->comm, !passed);
}

/* In no special place, where a formula might be singular. */
static void points_inside(const Domain *domain, int count, const Side *faces, Point *points) {
  const Point reference = {0.31, domain->shape == SHAPE_SEGMENT ? 0 : 0.37};
  for (int i = 0; i < count; i++) {
    const CellMap map = cell_map(domain, faces[i].cell);
    points[i] = cell_map_point(&map, reference);
  }
}

/* Whether twice the steps would change nothing. */
static bool steps_suffice(const Survey *survey, int count, const Side *faces) {
  Tracer finer = *survey->tracer;
  finer.steps *= 2;
  Point feet[RAY_BATCH] = {0};
  points_inside(finer.domain, count, faces, feet);
  Rays start;
  rays_launch(&finer, count, feet, &start);
  Rays rough = start, fine = start;
  rays_trace(survey->tracer, 0, survey->end, &rough);
  rays_trace(&finer, 0, survey->end, &fine);
  for (int i = 0; i < count; i++) {
    const Point a = ray_place(&rough, i), b = ray_place(&fine, i);
    const double phi = fine.value[RAY_PHI][i];
    const double scale =
        fabs(phi) + fabs(start.value[RAY_PHI][i]) + slope_of(&fine, i) * finer.extent;
    if (!(size_of(point_difference(a, b)) <= TRACE_TOLERANCE * (finer.extent + size_of(b)) &&
          fabs(rough.value[RAY_PHI][i] - phi) <= TRACE_TOLERANCE * scale))
      return false;
  }
  return true;
}

/* No step may turn a bundle over, nor take it through a focus, which keeps its orientation. */
static bool rays_stay_apart(const Survey *survey, int count, const Side *faces) {
  const Tracer *tracer = survey->tracer;
  const double step = survey->end / tracer->steps;
  Point feet[RAY_BATCH] = {0};
  Jacobian before[RAY_BATCH];
  Rays bundle[3];
  points_inside(tracer->domain, count, faces, feet);
  rays_launch_bundle(tracer, count, feet, bundle);
  for (int taken = 0; taken < tracer->steps; taken++) {
    for (int i = 0; i < count; i++) before[i] = bundle_jacobian(tracer, bundle, i);
    for (int i = 0; i < COUNT_OF(bundle); i++) rays_step(tracer, taken * step, step, &bundle[i]);
    for (int i = 0; i < count; i++) {
      const Jacobian after = bundle_jacobian(tracer, bundle, i);
      const Point a = jacobian_solve(before[i], after.by[0]);
      const Point b = jacobian_solve(before[i], after.by[1]);
      if (!(a.x * b.y > a.y * b.x && a.x + b.y > 0)) return false;
    }
  }
  return true;
}

static bool nothing_enters(const Survey *survey, int count, const Side *faces) {
  const Tracer *tracer = survey->tracer;
  const double off_centre = 0.3, least_speed = tracer->extent / survey->end;
  Point targets[RAY_BATCH] = {0}, feet[RAY_BATCH] = {0};
  for (int i = 0; i < count; i++)
    feet[i] = targets[i] = face_point(tracer->domain, faces[i], off_centre);
  for (int moment = 0; moment <= WALL_TIMES; moment++) {
    const double time = survey->end * moment / WALL_TIMES;
    Rays rays, rate;
    if (!rays_aim(tracer, time, count, targets, feet, &rays)) return false;
    rays_rate(tracer, time, &rays, &rate);
    for (int i = 0; i < count; i++) {
      const Point velocity = ray_place(&rate, i),
                  normal = face_shape(tracer->domain, faces[i]).normal;
      const double inward = -velocity.x * normal.x - velocity.y * normal.y;
      if (inward > ROUND_OFF * (size_of(velocity) + least_speed)) return false;
    }
  }
  return true;
}

/* Collective. Returns whether every seam joins opposite sides of the bounding box. */
static bool find_periods(Tracer *tracer) {
  const Domain *domain = tracer->domain;
  const double sides[2] = {domain->high.x - domain->low.x, domain->high.y - domain->low.y};
  const double slack = tracer_offset(tracer);
  bool simple = true;
  for (LocalIndex link = 0; link < domain->owned * domain->faces; link++) {
    if (domain->neighbour[link] == NO_NEIGHBOUR) continue;
    const Point here = face_point(domain, (Side){link / domain->faces, link % domain->faces}, 0.5);
    const Point there =
        face_point(domain, (Side){domain->neighbour[link], domain->neighbour_face[link]}, 0.5);
    const double shift[2] = {fabs(there.x - here.x), fabs(there.y - here.y)};
    for (int axis = 0; axis < 2; axis++) {
      if (shift[axis] <= slack) continue;
      tracer->periodic[axis] = true;
      simple &= fabs(shift[axis] - sides[axis]) <= slack && shift[1 - axis] <= slack;
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, tracer->periodic, 2, MPI_C_BOOL, MPI_LOR, domain->comm);
  return !comm_any(domain->comm, !simple);
}

static const char *object_to_case(const Case *problem) {
  const VariableSet used = expr_variables(problem->graph, problem->hamiltonian);
  if (used & USES_HESSIAN) return "the equation is of second order";
  if (problem->steady) return "the case is steady";
  if (problem->source_count || problem->target != EXPR_NONE || problem->reinitialise)
    return "phi is changed between steps";
  if (problem->obstacle != EXPR_NONE) return "there is an obstacle";
  if ((used | expr_variables(problem->graph, problem->initial)) >= USES(VARIABLE_FIELD))
    return "fields have no derivatives";
  return NULL;
}

static const char *object_to_rays(const Survey *survey) {
  Tracer *tracer = survey->tracer;
  if (!find_periods(tracer)) return "the periodic sides are not those of a box";
  if (survey->end == 0) return NULL;
  while (!passes(survey, steps_suffice, ONE_PER_CELL))
    if ((tracer->steps *= 2) > MOST_STEPS) return "H is not smooth along them";
  if (!passes(survey, rays_stay_apart, ONE_PER_CELL)) return "they cross";
  if (!passes(survey, rays_leave_no_jump, EACH_EDGE)) return "the data or H have a kink or a jump";
  return passes(survey, nothing_enters, WALLS) ? NULL : "they enter through a wall";
}

Status survey_characteristics(Pool *pool, const Case *problem, const Fields *fields,
                              const Domain *domain, Tracer *tracer, const char **objection) {
  *objection = object_to_case(problem);
  if (*objection) return STATUS_OK;
  TRY_ALL(domain->comm, tracer_create(pool, problem, fields, domain, tracer));
  *objection = object_to_rays(&(Survey){tracer, problem->end_time});
  return STATUS_OK;
}
