#include "output/quantity.h"

#include "base/hash.h"
#include "element/element.h"
#include "lattice/reference.h"

Status cell_points_create(Pool *pool, const Basis *basis, int count, const Point *reference,
                          CellPoints *points) {
  *points = (CellPoints){.count = count, .modes = basis->modes, .reference = reference};
  ALLOCATE(pool, points->basis, count * basis->modes);
  for (int i = 0; i < count; i++)
    basis_evaluate(basis, reference[i], points->basis + i * basis->modes, NULL);
  return STATUS_OK;
}

typedef struct {
  int order, count;
  Point *nodes;
} Lattice;

static void add_node(Lattice *lattice, int i, int j) {
  lattice->nodes[lattice->count++] =
      (Point){(double)i / lattice->order, (double)j / lattice->order};
}

static void add_segment_nodes(Lattice *lattice) {
  add_node(lattice, 0, 0);
  add_node(lattice, lattice->order, 0);
  for (int i = 1; i < lattice->order; i++) add_node(lattice, i, 0);
}

/* Corners, then edges, then the same for the triangle that remains inside. */
static void add_triangle_nodes(Lattice *lattice) {
  for (int low = 0, side = lattice->order; side >= 0; low++, side -= 3) {
    const int high = low + side;
    add_node(lattice, low, low);
    if (side == 0) return;
    add_node(lattice, high, low);
    add_node(lattice, low, high);
    for (int i = 1; i < side; i++) add_node(lattice, low + i, low);
    for (int i = 1; i < side; i++) add_node(lattice, high - i, low + i);
    for (int i = 1; i < side; i++) add_node(lattice, low, high - i);
  }
}

/* Corners, then the bottom, right, top and left edges, each ascending, then the rows inside. */
static void add_rectangle_nodes(Lattice *lattice) {
  const int order = lattice->order;
  add_node(lattice, 0, 0);
  add_node(lattice, order, 0);
  add_node(lattice, order, order);
  add_node(lattice, 0, order);
  for (int i = 1; i < order; i++) add_node(lattice, i, 0);
  for (int j = 1; j < order; j++) add_node(lattice, order, j);
  for (int i = 1; i < order; i++) add_node(lattice, i, order);
  for (int j = 1; j < order; j++) add_node(lattice, 0, j);
  for (int j = 1; j < order; j++)
    for (int i = 1; i < order; i++) add_node(lattice, i, j);
}

Status cell_points_lattice(Pool *pool, const Basis *basis, int order, CellPoints *points) {
  static void (*const add_nodes[])(Lattice *) = {[SHAPE_SEGMENT] = add_segment_nodes,
                                                 [SHAPE_TRIANGLE] = add_triangle_nodes,
                                                 [SHAPE_RECTANGLE] = add_rectangle_nodes};
  Lattice lattice = {.order = order};
  ALLOCATE(pool, lattice.nodes, (order + 1) * (order + 1));
  add_nodes[basis->shape](&lattice);
  return cell_points_create(pool, basis, lattice.count, lattice.nodes, points);
}

static void evaluate_between_nodes(const CellArray *array, LocalIndex cell,
                                   const CellPoints *points, double *values) {
  const TroubledCells *troubled = array->troubled;
  double modes[MAX_MODES], from_modes[MAX_LATTICE_NODES];
  const double *nodes = troubled->rows + (size_t)cell * troubled->width + 1;
  if (troubled->width == 1) {
    space_read(array->space, array->values, cell, modes);
    matrix_apply(&troubled->lattice->to_nodes, modes, from_modes);
    nodes = from_modes;
  }
  for (int i = 0; i < points->count; i++)
    values[i] = lattice_confine(troubled->lattice, nodes, points->reference[i], values[i]);
}

void cell_array_evaluate(const CellArray *array, LocalIndex cell, const CellPoints *points,
                         double *values) {
  const double *first = array->values + space_index(array->space, cell, 0);
  const int stride = array->space->lanes;
  for (int i = 0; i < points->count; i++) {
    const double *basis = points->basis + i * points->modes;
    double sum = 0;
    for (int mode = 0; mode < points->modes; mode++) sum += basis[mode] * first[mode * stride];
    values[i] = sum;
  }
  if (is_troubled_cell(array->troubled, cell)) evaluate_between_nodes(array, cell, points, values);
}

static void evaluate_array(const void *context, LocalIndex cell, const CellPoints *points,
                           double *values) {
  cell_array_evaluate(context, cell, points, values);
}

Quantity quantity_of_array(const CellArray *array) {
  return (Quantity){.name = array->name, .evaluate = evaluate_array, .context = array};
}

uint64_t cell_array_checksum(const CellArray *array) {
  const Space *space = array->space;
  uint64_t sum = 0;
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    uint64_t hash = hash_word(0, (uint64_t)space->domain->id[cell]);
    for (int i = 0; i < space->width; i++)
      hash = hash_bytes(hash, array->values + space_index(space, cell, i), sizeof(double));
    sum += hash;
  }
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, space->domain->comm);
  return sum;
}
