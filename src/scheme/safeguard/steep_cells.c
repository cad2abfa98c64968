#include "scheme/safeguard/steep_cells.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

#include <math.h>

enum { MOST_FACE_POINTS = MAX_FACES * MAX_FACE_MODES };

/* The polynomial comes from the cell's quadrature points. It is compared with the coefficient at
 * those of the faces, and at the nodes. */
typedef struct {
  const Element *element;
  const NodeTable *table;
  Point points[MAX_POINTS + MOST_FACE_POINTS]; /* of the cell, then of its faces */
  int count;
  Matrix to_faces;
  double *sampled; /* [coefficient][point] */
  double *largest; /* [coefficient]: of its size anywhere */
} Comparison;

static void find_largest(const Comparison *comparison) {
  const NodeTable *table = comparison->table;
  const double *value = table->values;
  for (LocalIndex cell = 0; cell < table->domain->owned; cell++)
    for (int term = 0; term < table->formulas; term++)
      for (int point = 0; point < table->points; point++, value++)
        if (fabs(*value) > comparison->largest[term] && isfinite(*value))
          comparison->largest[term] = fabs(*value);
}

static Status prepare(Pool *pool, Comparison *comparison) {
  const double inset = 1e-5;
  const Element *element = comparison->element;
  const Quadrature *rule = &element->cell_rule;
  for (; comparison->count < rule->count; comparison->count++)
    comparison->points[comparison->count] = rule->points[comparison->count];
  for (int face = 0; face < element->tables.faces; face++)
    for (int q = 0; q < element->face_rule.count; q++)
      comparison->points[comparison->count++] = point_between(
          reference_face_point(element->basis.shape, face, element->face_rule.points[q].x),
          rule->points[0], inset);
  const Quadrature on_faces = {.count = comparison->count - rule->count,
                               .points = comparison->points + rule->count};
  TRY(matrix_to_points(pool, &element->basis, &on_faces, &comparison->to_faces));
  ALLOCATE(pool, comparison->sampled, comparison->table->formulas * comparison->count);
  ALLOCATE(pool, comparison->largest, comparison->table->formulas);
  find_largest(comparison);
  return STATUS_OK;
}

typedef struct {
  double miss, size;
} Misfit;

static void add_misfit(const Matrix *to_points, const double *modes, const double *exact,
                       Misfit *misfit) {
  double fitted[MAX_LATTICE_NODES];
  matrix_apply(to_points, modes, fitted);
  for (int i = 0; i < to_points->rows; i++) {
    if (fabs(fitted[i] - exact[i]) > misfit->miss) misfit->miss = fabs(fitted[i] - exact[i]);
    if (fabs(exact[i]) > misfit->size) misfit->size = fabs(exact[i]);
  }
}

static bool is_steep(const Comparison *comparison, LocalIndex cell) {
  const NodeTable *table = comparison->table;
  const Tables *tables = &comparison->element->tables;
  sampler_run_in_cell(table->sampler, 0, table->domain, cell, comparison->count, comparison->points,
                      comparison->sampled);
  for (int term = 0; term < table->formulas; term++) {
    const double *sampled = comparison->sampled + term * comparison->count;
    double modes[MAX_MODES];
    Misfit misfit = {0};
    matrix_apply(tables->from_points, sampled, modes);
    add_misfit(&comparison->to_faces, modes, sampled + tables->points, &misfit);
    add_misfit(&table->lattice->to_nodes, modes,
               table->values + (size_t)cell * table->width + term * table->points, &misfit);
    if (misfit.miss > 0.1 * misfit.size && misfit.miss > 0.1 * comparison->largest[term])
      return true;
  }
  return false;
}

Status find_steep_cells(const Element *element, const NodeTable *coefficients, int lanes,
                        LaneSet *steep) {
  SCRATCH(scratch);
  const Domain *domain = coefficients->domain;
  Comparison comparison = {.element = element, .table = coefficients};
  if (coefficients->formulas == 0) return STATUS_OK;
  TRY_ALL(domain->comm, prepare(&scratch, &comparison));
  MPI_Allreduce(MPI_IN_PLACE, comparison.largest, coefficients->formulas, MPI_DOUBLE, MPI_MAX,
                domain->comm);
  for (LocalIndex cell = 0; cell < domain->owned; cell++)
    if (is_steep(&comparison, cell)) steep[cell / lanes] |= (LaneSet)(1U << cell % lanes);
  return STATUS_OK;
}
