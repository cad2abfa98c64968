#include "front/contour.h"

#include "front/continuous.h"
#include "parallel/agree.h"
#include "parallel/sum.h"

#include <math.h>

/* How far the values on the fine lattice can lie from the middle of those at the nodes, in halves
 * of their range: the Lebesgue constant. */
static double greatest_overshoot(const Lagrange *lagrange) {
  const int side = FINE_STEPS * lagrange->order;
  const int height = lagrange->shape == SHAPE_SEGMENT ? 0 : side;
  double greatest = 1;
  for (int i = 0; i <= side; i++)
    for (int j = 0; j <= height - (lagrange->shape == SHAPE_TRIANGLE ? i : 0); j++) {
      double weights[MAX_NODES], sum = 0;
      lagrange_weights(lagrange, (Point){(double)i / FINE_STEPS, (double)j / FINE_STEPS}, weights);
      for (int node = 0; node < lagrange->nodes.count; node++) sum += fabs(weights[node]);
      greatest = fmax(greatest, sum);
    }
  return greatest;
}

static bool may_change_sign(int count, const double *values, double overshoot) {
  double least = values[0], greatest = values[0];
  for (int i = 1; i < count; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return least < greatest && fabs(least + greatest) <= overshoot * (greatest - least);
}

typedef struct {
  const Lagrange *lagrange;
  const Domain *domain;
  NodeValues nodal;
  double *lengths, *areas; /* [cell] */
} Tracer;

static Status cut_cells(Pool *pool, Pool *scratch, Tracer *tracer, Contour *contour) {
  const Domain *domain = tracer->domain;
  const int nodes = tracer->lagrange->nodes.count;
  const double overshoot = greatest_overshoot(tracer->lagrange);
  size_t room = 0;
  Cut cut;
  ALLOCATE(scratch, tracer->lengths, domain->owned);
  ALLOCATE(scratch, tracer->areas, domain->owned);
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const double *values = tracer->nodal.values + (size_t)cell * nodes;
    if (!may_change_sign(nodes, values, overshoot)) {
      if (values[0] < 0) tracer->areas[cell] = cell_map(domain, cell).measure;
      continue;
    }
    cut_cell(tracer->lagrange, domain, cell, values, tracer->nodal.troubled[cell], &cut);
    tracer->lengths[cell] = cut.length;
    tracer->areas[cell] = cut.area;
    RESERVE(pool, contour->arcs, room, contour->arc_count + cut.arc_count);
    for (int i = 0; i < cut.arc_count; i++) contour->arcs[contour->arc_count++] = cut.arcs[i];
  }
  return STATUS_OK;
}

Status contour_trace(Pool *pool, const Lagrange *lagrange, const CellArray *phi, Contour *contour) {
  SCRATCH(scratch);
  const Domain *domain = phi->space->domain;
  Tracer tracer = {.lagrange = lagrange, .domain = domain};
  *contour = (Contour){0};
  TRY(continuous_values(&scratch, lagrange, phi, &tracer.nodal));
  TRY_ALL(domain->comm, cut_cells(pool, &scratch, &tracer, contour));
  contour->length = sum_reproducibly(domain->comm, domain->owned, tracer.lengths);
  contour->area = sum_reproducibly(domain->comm, domain->owned, tracer.areas);
  return STATUS_OK;
}
