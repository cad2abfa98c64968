#include "edit/distance/cell_function.h"

#include "lattice/reference.h"
#include "mesh/geometry.h"
#include "space/mode_bounds.h"

#include <string.h>

/* Towards the middle of the cell, so that a formula which jumps on a face has the cell's value. */
static const double INSET = 1e-10;

typedef double Powers[MAX_DEGREE + 1][MAX_DEGREE + 1]; /* [i][j]: the coefficient of x^i y^j */

/* The search for roots evaluates a cell some hundred times, so it is turned into powers first. */
typedef struct {
  const Nodal *nodal;
  const CellArray *phi;
  ModeBounds bounds;
  int degree;
  Powers of_mode[MAX_MODES], powers;
  NodeRevision revision;
  bool troubled, revised;
  double nodes[MAX_LATTICE_NODES];
} StateReader;

/* From the values at 0, 1 / degree, ... 1, through Newton's form. */
static void values_to_powers(int degree, double *entry, int stride) {
  for (int order = 1; order <= degree; order++)
    for (int i = degree; i >= order; i--)
      entry[i * stride] = (entry[i * stride] - entry[(i - 1) * stride]) * degree / order;
  for (int node = degree - 1; node > 0; node--)
    for (int i = node; i < degree; i++)
      entry[i * stride] -= entry[(i + 1) * stride] * node / degree;
}

static void expand_modes(const Basis *basis, Powers *of_mode) {
  const int degree = basis->degree;
  for (int i = 0; i <= degree; i++)
    for (int j = 0; j <= degree; j++) {
      double values[MAX_MODES];
      basis_evaluate(basis, (Point){(double)i / degree, (double)j / degree}, values, NULL);
      for (int mode = 0; mode < basis->modes; mode++) of_mode[mode][i][j] = values[mode];
    }
  for (int mode = 0; mode < basis->modes; mode++) {
    double *first = (double *)(of_mode + mode);
    for (int i = 0; i <= degree; i++) values_to_powers(degree, of_mode[mode][i], 1);
    for (int j = 0; j <= degree; j++) values_to_powers(degree, first + j, MAX_DEGREE + 1);
  }
}

static CellSide select_in_state(void *context, LocalIndex cell) {
  StateReader *reader = context;
  const Space *space = reader->nodal->space;
  double modes[MAX_MODES];
  space_read(space, reader->phi->values, cell, modes);
  reader->troubled = is_troubled_cell(reader->nodal->troubled, cell);
  if (!reader->troubled && fabs(modes[0]) > mode_bounds_spread(&reader->bounds, modes, 1))
    return modes[0] > 0 ? CELL_OUTSIDE : CELL_INSIDE;
  if (reader->troubled) nodal_read(reader->nodal, reader->phi->values, cell, reader->nodes);
  const NodeRevision revision = reader->revision;
  reader->revised =
      reader->troubled && revision.apply && revision.apply(revision.context, cell, reader->nodes);
  memset(reader->powers, 0, sizeof reader->powers);
  for (int mode = 0; mode < space->basis.modes; mode++)
    for (int i = 0; i <= reader->degree; i++)
      for (int j = 0; j <= reader->degree; j++)
        reader->powers[i][j] += modes[mode] * reader->of_mode[mode][i][j];
  return CELL_MAY_BE_CUT;
}

static void evaluate_state(void *context, int count, const Point *reference, double *values) {
  const StateReader *reader = context;
  for (int point = 0; point < count; point++) {
    const Point at = reference[point];
    if (reader->revised) {
      values[point] = lattice_interpolate(&reader->nodal->lattice, reader->nodes, at);
      continue;
    }
    double value = 0;
    for (int i = reader->degree; i >= 0; i--) {
      double row = 0;
      for (int j = reader->degree; j >= 0; j--) row = row * at.y + reader->powers[i][j];
      value = value * at.x + row;
    }
    values[point] = reader->troubled
                        ? lattice_confine(&reader->nodal->lattice, reader->nodes, at, value)
                        : value;
  }
}

Status cell_function_of_state(Pool *pool, const Nodal *nodal, const CellArray *phi,
                              NodeRevision revision, CellFunction *function) {
  StateReader *reader;
  ALLOCATE(pool, reader, 1);
  reader->nodal = nodal;
  reader->phi = phi;
  reader->revision = revision;
  reader->bounds = mode_bounds_create(nodal->space);
  reader->degree = nodal->space->basis.degree;
  expand_modes(&nodal->space->basis, reader->of_mode);
  *function = (CellFunction){select_in_state, evaluate_state, reader, .extends = true};
  return STATUS_OK;
}

typedef struct {
  const Domain *domain;
  Sampler *sampler;
  LocalIndex cell;
} FormulaReader;

static CellSide select_in_formula(void *context, LocalIndex cell) {
  ((FormulaReader *)context)->cell = cell;
  return CELL_MAY_BE_CUT;
}

static void evaluate_formula(void *context, int count, const Point *reference, double *values) {
  const FormulaReader *reader = context;
  const Point middle = {1.0 / 3, reader->domain->shape == SHAPE_SEGMENT ? 0 : 1.0 / 3};
  Point inset[count];
  for (int i = 0; i < count; i++) inset[i] = point_between(reference[i], middle, INSET);
  sampler_run_in_cell(reader->sampler, 0, reader->domain, reader->cell, count, inset, values);
}

Status cell_function_of_formula(Pool *pool, Discretisation on, Expr formula,
                                CellFunction *function) {
  const bool uses_fields = expr_variables(on.equation->graph, formula) >= USES(VARIABLE_FIELD);
  FormulaReader *reader;
  ALLOCATE(pool, reader, 1);
  reader->domain = on.space->domain;
  *function = (CellFunction){select_in_formula, evaluate_formula, reader, !uses_fields};
  return sampler_create(pool, on.fields, (ExprList){1, &formula}, &reader->sampler);
}
