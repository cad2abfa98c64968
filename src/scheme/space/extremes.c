#include "scheme/space/extremes.h"

#include "element/element.h"
#include "parallel/agree.h"
#include "scheme/space/sampler.h"

#include <math.h>

enum { SAMPLING_DEGREE = 4, GRID_SIDE = 5, GRID_POINTS = GRID_SIDE * GRID_SIDE, HALVINGS = 12 };

typedef struct {
  const Domain *domain;
  Sampler *sampler;
  Quadrature samples;        /* a rule's points, then the corners */
  LocalIndex cells;          /* sampled so far */
  double (*found)[EXTREMES]; /* by cell */
} Search;

static Status sample_cells(Pool *pool, OperatorSpec spec, Expr formula, Search *search) {
  const Domain *domain = spec.domain;
  Quadrature *samples = &search->samples;
  ALLOCATE(pool, search->found, domain->owned);
  TRY(sampler_create(pool, spec.problem, spec.fields, (ExprList){1, &formula}, &search->sampler));
  TRY(quadrature_create(pool, domain->shape, SAMPLING_DEGREE, samples));
  RESIZE(pool, samples->points, samples->count + domain->faces);
  for (int corner = 0; corner < domain->faces; corner++)
    samples->points[samples->count++] = reference_face_point(domain->shape, corner, 0);
  for (; search->cells < domain->owned; search->cells++) {
    const LocalIndex cell = search->cells;
    double values[MAX_POINTS], *found = search->found[cell];
    sampler_run_in_cell(search->sampler, 0, domain, cell, samples->count, samples->points, values);
    found[MINUS_LEAST] = found[GREATEST] = -INFINITY;
    for (int q = 0; q < samples->count; q++) {
      found[MINUS_LEAST] = fmax(found[MINUS_LEAST], -values[q]);
      found[GREATEST] = fmax(found[GREATEST], values[q]);
    }
  }
  return STATUS_OK;
}

static Point into_cell(Shape shape, Point at) {
  const double x = fmin(fmax(at.x, 0), 1), top = shape == SHAPE_TRIANGLE ? 1 - x : 1;
  return (Point){x, shape == SHAPE_SEGMENT ? 0 : fmin(fmax(at.y, 0), top)};
}

/* The greatest of sign * formula in a cell, on ever finer grids around the best point so far. */
static double climb(const Search *search, LocalIndex cell, double sign) {
  Point centre = {0.5, 0.5}, grid[GRID_POINTS];
  double best = -INFINITY, values[GRID_POINTS];
  for (int halving = 0; halving < HALVINGS; halving++) {
    const double spacing = ldexp(1.0 / (GRID_SIDE - 1), -halving);
    for (int i = 0; i < GRID_POINTS; i++) {
      const int column = i % GRID_SIDE - GRID_SIDE / 2, row = i / GRID_SIDE - GRID_SIDE / 2;
      grid[i] = into_cell(search->domain->shape,
                          (Point){centre.x + column * spacing, centre.y + row * spacing});
    }
    sampler_run_in_cell(search->sampler, 0, search->domain, cell, GRID_POINTS, grid, values);
    for (int i = 0; i < GRID_POINTS; i++) {
      if (!(sign * values[i] > best)) continue;
      best = sign * values[i];
      centre = grid[i];
    }
  }
  return best;
}

/* Collective. */
static void gather(const Search *search, double extremes[EXTREMES]) {
  for (int which = 0; which < EXTREMES; which++) {
    extremes[which] = -INFINITY;
    for (LocalIndex cell = 0; cell < search->cells; cell++)
      extremes[which] = fmax(extremes[which], search->found[cell][which]);
  }
  MPI_Allreduce(MPI_IN_PLACE, extremes, EXTREMES, MPI_DOUBLE, MPI_MAX, search->domain->comm);
}

/* A cell is searched if half of its range could take it past the best sample of all. */
Status find_extremes(OperatorSpec spec, Expr formula, double extremes[EXTREMES]) {
  SCRATCH(scratch);
  Search search = {.domain = spec.domain};
  TRY_ALL(spec.domain->comm, sample_cells(&scratch, spec, formula, &search));
  gather(&search, extremes);
  for (LocalIndex cell = 0; cell < search.cells; cell++) {
    double *found = search.found[cell];
    const double range = found[MINUS_LEAST] + found[GREATEST];
    for (int which = 0; which < EXTREMES; which++)
      if (found[which] + range / 2 > extremes[which])
        found[which] = fmax(found[which], climb(&search, cell, which == GREATEST ? 1 : -1));
  }
  gather(&search, extremes);
  return STATUS_OK;
}
