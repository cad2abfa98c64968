#include "solver/study/rays.h"

#include "space/sampler.h"

#include <math.h>

/* A formula comes first, then its derivatives by these. The initial data have the first two. */
static const Variable DIFFERENTIATED[] = {VARIABLE_X, VARIABLE_Y, VARIABLE_PX, VARIABLE_PY,
                                          VARIABLE_PHI};
enum { VALUE, BY_X, BY_Y, BY_PX, BY_PY, BY_PHI, TERMS };

/* A step extrapolates the midpoint rule with 2, 4, ... substeps, to twice this order. */
enum { EXTRAPOLATIONS = 4 };

static const double OFFSET = 1e-7; /* of the extent */
static const Label NO_REGIONS[RAY_BATCH] = {0};

static Status sampler_with_derivatives(Pool *pool, const Fields *fields, Expr formula, int terms,
                                       Sampler **sampler) {
  Expr formulas[TERMS] = {formula};
  for (int i = 1; i < terms; i++) {
    formulas[i] = expr_derivative(fields_graph(fields), formula, DIFFERENTIATED[i - 1]);
    if (formulas[i] == EXPR_NONE) return STATUS_INPUT;
  }
  return sampler_create(pool, fields, (ExprList){terms, formulas}, sampler);
}

Status tracer_create(Pool *pool, const Case *problem, const Fields *fields, const Domain *domain,
                     Tracer *tracer) {
  *tracer =
      (Tracer){.domain = domain,
               .straight = !(expr_variables(problem->graph, problem->hamiltonian) & ~USES_GRADIENT),
               .extent = fmax(domain->high.x - domain->low.x, domain->high.y - domain->low.y),
               .steps = 1};
  TRY(sampler_with_derivatives(pool, fields, problem->hamiltonian, TERMS, &tracer->hamiltonian));
  return sampler_with_derivatives(pool, fields, problem->initial, BY_Y + 1, &tracer->initial);
}

double tracer_offset(const Tracer *tracer) { return OFFSET * tracer->extent; }

static Point wrapped(const Tracer *tracer, Point at) {
  const Point low = tracer->domain->low, high = tracer->domain->high;
  if (tracer->periodic[0]) at.x -= floor((at.x - low.x) / (high.x - low.x)) * (high.x - low.x);
  if (tracer->periodic[1]) at.y -= floor((at.y - low.y) / (high.y - low.y)) * (high.y - low.y);
  return at;
}

void rays_launch(const Tracer *tracer, int count, const Point *feet, Rays *rays) {
  Point points[RAY_BATCH] = {0};
  double terms[TERMS * RAY_BATCH];
  for (int i = 0; i < count; i++) points[i] = wrapped(tracer, feet[i]);
  sampler_run(tracer->initial, 0, count, points, NO_REGIONS, terms);
  rays->count = count;
  for (int i = 0; i < count; i++) {
    rays->value[RAY_X][i] = feet[i].x;
    rays->value[RAY_Y][i] = feet[i].y;
    rays->value[RAY_PX][i] = terms[BY_X * count + i];
    rays->value[RAY_PY][i] = terms[BY_Y * count + i];
    rays->value[RAY_PHI][i] = terms[VALUE * count + i];
  }
}

void rays_rate(const Tracer *tracer, double time, const Rays *rays, Rays *rate) {
  const int count = rate->count = rays->count;
  const double *px = rays->value[RAY_PX], *py = rays->value[RAY_PY];
  Point points[RAY_BATCH] = {0};
  double terms[TERMS * RAY_BATCH];
  for (int i = 0; i < count; i++) points[i] = wrapped(tracer, ray_place(rays, i));
  const SolutionValues solution = {
      {[VARIABLE_PX] = px, [VARIABLE_PY] = py, [VARIABLE_PHI] = rays->value[RAY_PHI]}};
  sampler_run_on_solution(tracer->hamiltonian, time, count, points, NO_REGIONS, solution, terms);
  for (int i = 0; i < count; i++) {
    const double *h = terms + i;
    rate->value[RAY_X][i] = h[BY_PX * count];
    rate->value[RAY_Y][i] = h[BY_PY * count];
    rate->value[RAY_PX][i] = -h[BY_X * count] - px[i] * h[BY_PHI * count];
    rate->value[RAY_PY][i] = -h[BY_Y * count] - py[i] * h[BY_PHI * count];
    rate->value[RAY_PHI][i] = px[i] * h[BY_PX * count] + py[i] * h[BY_PY * count] - h[VALUE];
  }
}

static void add_multiple(Rays *sum, double factor, const Rays *term) {
  for (int value = 0; value < RAY_VALUES; value++)
    for (int i = 0; i < sum->count; i++) sum->value[value][i] += factor * term->value[value][i];
}

/* Adds `weight` times the change that the midpoint rule finds in an even number of substeps. */
static void add_midpoint_change(const Tracer *tracer, double time, double step, int substeps,
                                const Rays *start, double weight, Rays *sum) {
  const double length = step / substeps;
  Rays states[2] = {*start, *start}, rate = *start;
  for (int i = 0; i < substeps; i++) {
    rays_rate(tracer, time + i * length, &states[i % 2], &rate);
    add_multiple(&states[1 - i % 2], i == 0 ? length : 2 * length, &rate);
    if (i % 2) add_multiple(sum, 2 * length * weight, &rate);
  }
}

void rays_step(const Tracer *tracer, double time, double step, Rays *rays) {
  if (tracer->straight) {
    Rays rate = *rays;
    rays_rate(tracer, time, rays, &rate);
    add_multiple(rays, step, &rate);
    return;
  }
  const Rays start = *rays;
  for (int i = 1; i <= EXTRAPOLATIONS; i++) {
    double weight = 1;
    for (int j = 1; j <= EXTRAPOLATIONS; j++)
      weight *= j == i ? 1 : (double)(i * i) / (i * i - j * j);
    add_midpoint_change(tracer, time, step, 2 * i, &start, weight, rays);
  }
}

void rays_trace(const Tracer *tracer, double from, double to, Rays *rays) {
  const double step = (to - from) / tracer->steps;
  for (int i = 0; i < tracer->steps; i++) rays_step(tracer, from + i * step, step, rays);
}
