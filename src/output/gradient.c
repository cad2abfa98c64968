#include "output/gradient.h"

#include "element/element.h"
#include "mesh/geometry.h"

typedef struct {
  const CellArray *array;
  int axis;
  Matrix derivative[2]; /* modes to the modes of the derivative along each reference axis */
} Component;

/* How far a point lies inside a subcell, in its own coordinates. */
static double depth_in(const LatticeTables *lattice, const Subcell *subcell, Point at) {
  const Point offset = point_difference(at, lattice->point[subcell->node[0]]);
  const double x = offset.x * subcell->sense * lattice->order,
               y = offset.y * subcell->sense * lattice->order;
  return lattice->shape == SHAPE_SEGMENT ? fmin(x, 1 - x) : fmin(fmin(x, y), 1 - x - y);
}

static Point slope_between_nodes(const LatticeTables *lattice, const double *nodes, Point at) {
  const Subcell *best = lattice->subcell;
  for (const Subcell *other = best + 1; other < lattice->subcell + lattice->subcells; other++)
    if (depth_in(lattice, other, at) > depth_in(lattice, best, at)) best = other;
  const double scale = best->sense * lattice->order, base = nodes[best->node[0]];
  return (Point){scale * (nodes[best->node[1]] - base), scale * (nodes[best->node[2]] - base)};
}

static void evaluate_linear(const CellArray *array, LocalIndex cell, const double *modes,
                            Point weights, const CellPoints *points, double *values) {
  const TroubledCells *troubled = array->troubled;
  double from_modes[MAX_LATTICE_NODES];
  matrix_apply(&troubled->lattice->to_nodes, modes, from_modes);
  const double *nodes =
      troubled->width > 1 ? troubled->rows + (size_t)cell * troubled->width + 1 : from_modes;
  for (int i = 0; i < points->count; i++)
    values[i] =
        point_dot(weights, slope_between_nodes(troubled->lattice, nodes, points->reference[i]));
}

static void evaluate(const void *context, LocalIndex cell, const CellPoints *points,
                     double *values) {
  const Component *component = context;
  const Space *space = component->array->space;
  const CellMap map = cell_map(space->domain, cell);
  const Point weights = component->axis ? (Point){map.gradient[0].y, map.gradient[1].y}
                                        : (Point){map.gradient[0].x, map.gradient[1].x};
  double modes[MAX_MODES], slopes[2][MAX_MODES] = {0};
  for (int i = 0; i < space->basis.modes; i++)
    modes[i] = component->array->values[space_index(space, cell, i)];
  if (is_troubled_cell(component->array->troubled, cell)) {
    evaluate_linear(component->array, cell, modes, weights, points, values);
    return;
  }
  for (int axis = 0; axis < shape_dimension(space->basis.shape); axis++)
    matrix_apply(component->derivative + axis, modes, slopes[axis]);
  for (int i = 0; i < points->count; i++) {
    const double *basis = points->basis + (size_t)i * points->modes;
    values[i] = 0;
    for (int mode = 0; mode < component->derivative->rows; mode++)
      values[i] += basis[mode] * point_dot(weights, (Point){slopes[0][mode], slopes[1][mode]});
  }
}

Status gradient_add_quantities(Pool *pool, const CellArray *array, const Tables *tables,
                               Quantities *quantities) {
  static const char *const names[] = {"px", "py"};
  const Basis *basis = &array->space->basis;
  const Matrix *derivative = tables->derivative;
  for (int axis = 0; axis < shape_dimension(basis->shape); axis++) {
    Component *component;
    ALLOCATE(pool, component, 1);
    *component = (Component){array, axis, {derivative[0], derivative[1]}};
    quantities->items[quantities->count++] =
        (Quantity){.name = names[axis], .evaluate = evaluate, .context = component};
  }
  return STATUS_OK;
}
