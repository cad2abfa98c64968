#include "output/norms.h"

#include "element/quadrature.h"
#include "parallel/agree.h"
#include "parallel/sum.h"

#include <math.h>
#include <string.h>

/* The square of the leading error has degree 2k + 2, and its absolute value is no polynomial.
 * An interval can afford the many points that the kinks of that absolute value call for. */
enum { EXTRA_DEGREE = 8, EXTRA_DEGREE_ON_INTERVAL = 60 };

typedef struct {
  Quadrature rule;
  CellPoints points; /* those of the rule, then some on the faces */
  double *ours, *theirs;
  double *measure, *absolute, *squared; /* integrals over each owned cell */
  double largest;
} Comparison;

static Status comparison_create(Pool *pool, const Space *space, int gauss_points,
                                Comparison *comparison) {
  const Basis *basis = &space->basis;
  const bool interval = basis->shape == SHAPE_SEGMENT;
  const int extra = interval ? EXTRA_DEGREE_ON_INTERVAL : EXTRA_DEGREE;
  const int degree = gauss_points ? 2 * gauss_points - 1 : 2 * basis->degree + extra;
  TRY(quadrature_create(pool, basis->shape, degree, &comparison->rule));
  const int faces = gauss_points ? 0 : shape_faces(basis->shape);
  const int per_face = interval ? 1 : 2 * basis->degree + 2;
  int count = comparison->rule.count;
  Point *reference;
  ALLOCATE(pool, reference, count + faces * per_face);
  memcpy(reference, comparison->rule.points, count * sizeof *reference);
  for (int face = 0; face < faces; face++)
    for (int i = 0; i < per_face; i++)
      reference[count++] = reference_face_point(basis->shape, face, (double)i / per_face);
  ALLOCATE(pool, comparison->ours, count);
  ALLOCATE(pool, comparison->theirs, 2 * count);
  ALLOCATE(pool, comparison->measure, space->domain->owned);
  ALLOCATE(pool, comparison->absolute, space->domain->owned);
  ALLOCATE(pool, comparison->squared, space->domain->owned);
  return cell_points_create(pool, basis, count, reference, &comparison->points);
}

static void compare_cell(Comparison *comparison, LocalIndex cell, double measure) {
  const int count = comparison->points.count;
  for (int i = 0; i < count; i++) {
    if (comparison->theirs[count + i] == 0) continue;
    const double difference = fabs(comparison->ours[i] - comparison->theirs[i]);
    /* This passes over a NAN on a face, such as sin(r)/r has at a corner. */
    if (difference > comparison->largest) comparison->largest = difference;
    if (i >= comparison->rule.count) continue;
    const double weight = comparison->rule.weights[i] * measure;
    comparison->measure[cell] += weight;
    comparison->absolute[cell] += weight * difference;
    comparison->squared[cell] += weight * difference * difference;
  }
}

Status norms_of_difference(const Space *space, Quantity quantity, Reference reference,
                           Norms *norms) {
  SCRATCH(scratch);
  const Domain *domain = space->domain;
  Comparison comparison = {0};
  TRY_ALL(domain->comm, comparison_create(&scratch, space, reference.gauss_points, &comparison));
  const CellPoints *points = &comparison.points;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    if (reference.counts && !reference.counts(reference.part, cell)) continue;
    quantity.evaluate(quantity.context, cell, points, comparison.ours);
    reference.sample(reference.context, cell, points->count, points->reference, comparison.theirs);
    compare_cell(&comparison, cell, cell_map(domain, cell).measure);
  }
  const double measure = sum_reproducibly(domain->comm, domain->owned, comparison.measure);
  norms->l1 = sum_reproducibly(domain->comm, domain->owned, comparison.absolute) / measure;
  norms->l2 = sqrt(sum_reproducibly(domain->comm, domain->owned, comparison.squared) / measure);
  MPI_Allreduce(&comparison.largest, &norms->linf, 1, MPI_DOUBLE, MPI_MAX, domain->comm);
  if (isnan(norms->l1)) *norms = (Norms){NAN, NAN, NAN};
  return STATUS_OK;
}

void norms_explain_gap(Norms norms) {
  if (isnan(norms.l1))
    notice("there are no errors to give: `exact` is not finite somewhere inside a cell, or "
           "`error_region` or the narrow band leaves no point to measure");
}

Status quantity_range(const Space *space, Quantity quantity, double *least, double *greatest) {
  SCRATCH(scratch);
  const Domain *domain = space->domain;
  CellPoints nodes;
  TRY_ALL(domain->comm,
          cell_points_lattice(&scratch, &space->basis, lagrange_order(&space->basis), &nodes));
  double values[MAX_MODES], largest[2] = {-INFINITY, -INFINITY}; /* of -value and of value */
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    quantity.evaluate(quantity.context, cell, &nodes, values);
    for (int i = 0; i < nodes.count; i++) {
      if (-values[i] > largest[0]) largest[0] = -values[i];
      if (values[i] > largest[1]) largest[1] = values[i];
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, domain->comm);
  *least = -largest[0];
  *greatest = largest[1];
  return STATUS_OK;
}
