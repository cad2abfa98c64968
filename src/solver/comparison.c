#include "solver/comparison.h"

#include "output/id_order.h"
#include "parallel/agree.h"
#include "scheme/band.h"
#include "solver/aim.h"
#include "solver/survey.h"

#include <math.h>
#include <string.h>

typedef void Evaluator(void *context, LocalIndex cell, int count, const Point *reference,
                       double *values);

typedef struct {
  Solver *solver;
  Sampler *region;
  Evaluator *evaluate;
  void *context;
} Masked;

static void sample_masked(void *context, LocalIndex cell, int count, const Point *reference,
                          double *values) {
  const Masked *masked = context;
  const Band *band = operator_band(masked->solver->op);
  memset(values, 0, 2 * (size_t)count * sizeof *values);
  if (band && !band_is_inner(band, cell)) return;
  sampler_run_in_cell(masked->region, solver_time(masked->solver), &masked->solver->domain, cell,
                      count, reference, values + count);
  masked->evaluate(masked->context, cell, count, reference, values);
}

/* The distance of the solver's phi from another function, where the case measures errors. */
static Status measure(Solver *solver, Evaluator *evaluate, void *context, Norms *errors) {
  SCRATCH(scratch);
  const Case *problem = &solver->problem;
  const Expr region = solver_error_region(solver);
  if (region == EXPR_NONE) return STATUS_SYSTEM;
  Masked masked = {.solver = solver, .evaluate = evaluate, .context = context};
  TRY_ALL(solver->comm, sampler_create(&scratch, problem, solver->fields, (ExprList){1, &region},
                                       &masked.region));
  return norms_of_difference(solver_space(solver), solver->quantities.items[0],
                             (Reference){sample_masked, &masked, problem->error_points}, errors);
}

/* The polynomial with these modes, and its gradient in reference coordinates. */
static double polynomial_at(const Basis *basis, const double *modes, Point reference,
                            Point *gradient) {
  double values[MAX_MODES], sum = 0;
  Point slopes[MAX_MODES];
  basis_evaluate(basis, reference, values, gradient ? slopes : NULL);
  for (int i = 0; i < basis->modes; i++) {
    sum += modes[i] * values[i];
    if (gradient)
      *gradient =
          (Point){gradient->x + modes[i] * slopes[i].x, gradient->y + modes[i] * slopes[i].y};
  }
  return sum;
}

/* ---- Characteristics ---- */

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
  space_read(space, stepper_state(solver->stepper), cell, modes);
  for (int i = 0; i < count; i++) {
    Point slope = {0, 0};
    targets[i] = cell_map_point(&map, reference[i]);
    rays.value[RAY_X][i] = targets[i].x;
    rays.value[RAY_Y][i] = targets[i].y;
    rays.value[RAY_PHI][i] = polynomial_at(&space->basis, modes, reference[i], &slope);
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
  TRY(survey_characteristics(&scratch, &solver->problem, &solver->domain, &method.tracer,
                             objection));
  if (*objection) return STATUS_OK;
  TRY(measure(solver, evaluate_characteristics, &method, errors));
  MPI_Allreduce(MPI_IN_PLACE, &method.reached, 1, MPI_C_BOOL, MPI_LAND, solver->comm);
  if (!method.reached) *objection = "they do not reach every point";
  return STATUS_OK;
}

/* ---- A coarser run, read on the finer mesh ---- */

enum { MAP_VALUES = sizeof(CellMap) / sizeof(double) };

/* Each fine cell has a copy of its ancestor: the map, then the coefficients. The nodes of perturbed
 * intervals do not coincide, so there it has that cell's neighbours too. */
typedef struct {
  const Space *coarse;
  const Domain *fine;
  int candidates, width;
  double *copies; /* [fine cell][candidate][width] */
} Ancestors;

static Status prepare_copies(Pool *pool, Solver *solver, int halvings, Ancestors *ancestors,
                             double **originals, GlobalId **wanted) {
  const Domain *coarse = &solver->domain, *fine = ancestors->fine;
  const size_t count = (size_t)fine->owned * ancestors->candidates;
  ALLOCATE(pool, *originals, (size_t)coarse->owned * ancestors->width);
  ALLOCATE(pool, *wanted, count);
  ALLOCATE(pool, ancestors->copies, count * ancestors->width);
  for (LocalIndex cell = 0; cell < coarse->owned; cell++) {
    double *original = *originals + (size_t)cell * ancestors->width;
    const CellMap map = cell_map(coarse, cell);
    memcpy(original, &map, sizeof map);
    space_read(ancestors->coarse, stepper_state(solver->stepper), cell, original + MAP_VALUES);
  }
  for (size_t i = 0; i < count; i++) {
    const GlobalId ancestor =
        fine->id[i / ancestors->candidates] >> halvings * shape_dimension(fine->shape);
    const GlobalId id = ancestor + (int)(i % ancestors->candidates) - ancestors->candidates / 2;
    (*wanted)[i] = id < 0 || id >= coarse->global_cells ? ancestor : id;
  }
  return STATUS_OK;
}

static void evaluate_ancestors(void *context, LocalIndex cell, int count, const Point *reference,
                               double *values) {
  const Ancestors *ancestors = context;
  const CellMap fine = cell_map(ancestors->fine, cell);
  for (int i = 0; i < count; i++) {
    const double *copy =
        ancestors->copies + (size_t)cell * ancestors->candidates * ancestors->width;
    const Point point = cell_map_point(&fine, reference[i]);
    for (int candidate = 1;; candidate++, copy += ancestors->width) {
      CellMap map;
      memcpy(&map, copy, sizeof map);
      const Point within = cell_map_reference(&map, point);
      if (within.x > 1 && candidate < ancestors->candidates) continue;
      values[i] = polynomial_at(&ancestors->coarse->basis, copy + MAP_VALUES, within, NULL);
      break;
    }
  }
}

Status errors_by_finer_run(Solver *solver, Solver *finer, int halvings, Norms *errors) {
  SCRATCH(scratch);
  Ancestors ancestors = {.coarse = solver_space(solver),
                         .fine = &finer->domain,
                         .candidates = solver->problem.mesh.perturb > 0 ? 3 : 1,
                         .width = MAP_VALUES + solver_space(solver)->width};
  double *originals = NULL;
  GlobalId *wanted = NULL;
  TRY_ALL(solver->comm,
          prepare_copies(&scratch, solver, halvings, &ancestors, &originals, &wanted));
  TRY(fetch_by_id(&solver->domain, ancestors.width, originals,
                  finer->domain.owned * ancestors.candidates, wanted, ancestors.copies));
  return measure(finer, evaluate_ancestors, &ancestors, errors);
}
