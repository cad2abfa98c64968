#include "scheme/homogeneity.h"

#include "parallel/agree.h"
#include "space/sampler.h"

#include <math.h>

/* Of the largest |H|. It lets pass a regularisation such as sqrt(px^2 + py^2 + 1e-12). */
static const double TOLERANCE = 1e-4;
static const double GOLDEN_ANGLE = 2.399963229728653;
static const double TRIED_TIMES[] = {0, 0.382, 0.854}; /* as fractions of the end time */
static const double TRIED_SIZES[] = {1, 0.125, 64};    /* of the gradient */
enum { SIZES = COUNT_OF(TRIED_SIZES), BATCH = 64, TRIALS = SIZES * BATCH };

enum { LARGEST_VALUE, LARGEST_DEFECT, FINDINGS };

/* Each cell tries one direction, at its centre. */
static void try_cells(const Domain *domain, Sampler *sampler, double time, LocalIndex first,
                      int count, double findings[FINDINGS]) {
  Point points[TRIALS] = {0};
  Label regions[TRIALS] = {0};
  double px[TRIALS] = {0}, py[TRIALS] = {0}, values[TRIALS];
  const double middle = domain->shape == SHAPE_TRIANGLE ? 1.0 / 3 : 0.5;
  const bool plane = domain->shape != SHAPE_SEGMENT;
  for (int i = 0; i < count; i++) {
    const CellMap map = cell_map(domain, first + i);
    const double angle = GOLDEN_ANGLE * (double)domain->id[first + i];
    const Point direction = {cos(angle), plane ? sin(angle) : 0};
    for (int size = 0; size < SIZES; size++) {
      points[i * SIZES + size] = cell_map_point(&map, (Point){middle, plane ? middle : 0});
      regions[i * SIZES + size] = domain->region[first + i];
      px[i * SIZES + size] = TRIED_SIZES[size] * direction.x;
      py[i * SIZES + size] = TRIED_SIZES[size] * direction.y;
    }
  }
  const SolutionValues solution = {{[VARIABLE_PX] = px, [VARIABLE_PY] = py}};
  sampler_run_on_solution(sampler, time, (size_t)count * SIZES, points, regions, solution, values);
  for (int i = 0; i < count * SIZES; i++) {
    const double value = values[i] / TRIED_SIZES[i % SIZES];
    findings[LARGEST_VALUE] = fmax(findings[LARGEST_VALUE], fabs(value));
    findings[LARGEST_DEFECT] = fmax(findings[LARGEST_DEFECT], fabs(value - values[i - i % SIZES]));
  }
}

Status require_homogeneity(Discretisation on, const char *key, const char *feature,
                           const char *remedy) {
  SCRATCH(scratch);
  const Equation *equation = on.equation;
  const Domain *domain = on.space->domain;
  Sampler *sampler = NULL;
  TRY_ALL(domain->comm,
          sampler_create(&scratch, on.fields, (ExprList){1, &equation->hamiltonian}, &sampler));
  double findings[FINDINGS] = {0};
  for (int i = 0; i < COUNT_OF(TRIED_TIMES); i++)
    for (LocalIndex first = 0; first < domain->owned; first += BATCH)
      try_cells(domain, sampler, TRIED_TIMES[i] * equation->end_time, first,
                domain->owned - first < BATCH ? domain->owned - first : BATCH, findings);
  MPI_Allreduce(MPI_IN_PLACE, findings, FINDINGS, MPI_DOUBLE, MPI_MAX, domain->comm);
  if (findings[LARGEST_DEFECT] <= TOLERANCE * findings[LARGEST_VALUE] &&
      isfinite(findings[LARGEST_VALUE]))
    return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: %s needs a hamiltonian that doubles when the gradient does, such as "
       "F*sqrt(px^2 + py^2) + u*px + v*py; with this one the front depends on phi far from it, so "
       "%s",
       equation_place(equation, key), feature, remedy);
}
