#include "lattice/reference.h"

#include "element/element.h"

#include <math.h>
#include <string.h>

enum { NO_NODE = UINT8_MAX };

static bool holds(const LatticeTables *lattice, int i, int j) {
  const int order = lattice->order;
  const int top = lattice->shape == SHAPE_SEGMENT    ? 0
                  : lattice->shape == SHAPE_TRIANGLE ? order - i
                                                     : order;
  return i >= 0 && i <= order && j >= 0 && j <= top;
}

static uint8_t find_or_add_node(LatticeTables *lattice, int i, int j) {
  if (lattice->at[i][j] == NO_NODE) {
    lattice->point[lattice->nodes] =
        (Point){(double)i / lattice->order, (double)j / lattice->order};
    lattice->at[i][j] = (uint8_t)lattice->nodes++;
  }
  return lattice->at[i][j];
}

static uint8_t node_on_face(LatticeTables *lattice, int face, int step) {
  const int order = lattice->order;
  const Point at = reference_face_point(lattice->shape, face, (double)step / order);
  return find_or_add_node(lattice, (int)lround(at.x * order), (int)lround(at.y * order));
}

/* Corners, then the rest of each face, then the inside. */
static void lay_nodes(LatticeTables *lattice) {
  memset(lattice->at, NO_NODE, sizeof lattice->at);
  for (int face = 0; face < shape_faces(lattice->shape); face++) node_on_face(lattice, face, 0);
  for (int face = 0; face < shape_faces(lattice->shape); face++)
    for (int step = 0; step < lattice->face_nodes; step++)
      lattice->on_face[face][step] = node_on_face(lattice, face, step);
  for (int j = 0; j <= lattice->order; j++)
    for (int i = 0; holds(lattice, i, j); i++) find_or_add_node(lattice, i, j);
}

static int common_face(const LatticeTables *lattice, uint8_t first, uint8_t second) {
  for (int face = 0; face < shape_faces(lattice->shape); face++)
    if (memchr(lattice->on_face[face], first, lattice->face_nodes) &&
        memchr(lattice->on_face[face], second, lattice->face_nodes))
      return face;
  return NO_FACE;
}

static void add_subcell(LatticeTables *lattice, int i, int j, int sense) {
  const bool plane = lattice->shape != SHAPE_SEGMENT;
  const int rise = plane ? sense : 0;
  if (!holds(lattice, i + sense, j) || !holds(lattice, i, j + rise) || (!plane && sense < 0))
    return;
  Subcell subcell = {
      .node = {lattice->at[i][j], lattice->at[i + sense][j], lattice->at[i][j + rise]},
      .sense = (int8_t)sense};
  for (int edge = 0; edge < 3; edge++)
    subcell.face[edge] =
        (int8_t)common_face(lattice, subcell.node[edge], subcell.node[(edge + plane) % 3]);
  lattice->point[lattice->nodes + lattice->subcells] =
      (Point){(i + sense / (2.0 + plane)) / lattice->order, (j + rise / 3.0) / lattice->order};
  lattice->subcell[lattice->subcells++] = subcell;
}

static void lay_subcells(LatticeTables *lattice) {
  for (int j = 0; j <= lattice->order; j++)
    for (int i = 0; holds(lattice, i, j); i++)
      for (int sense = 1; sense >= -1; sense -= 2) add_subcell(lattice, i, j, sense);
}

/* A row of the normal equations: the Gram matrix of the modes, then their values at the nodes. */
typedef long double NormalRow[MAX_MODES + MAX_LATTICE_NODES];

/* The Gram matrix is positive definite, so it needs no pivoting. */
static void eliminate(int rows, int columns, NormalRow *system) {
  for (int pivot = 0; pivot < rows; pivot++)
    for (int row = 0; row < rows; row++) {
      const long double factor = system[row][pivot] / system[pivot][pivot];
      for (int column = 0; column < columns && row != pivot; column++)
        system[row][column] -= factor * system[pivot][column];
    }
}

static Status invert_to_nodes(Pool *pool, LatticeTables *lattice) {
  SCRATCH(scratch);
  const int modes = lattice->modes, nodes = lattice->nodes;
  const double *values = lattice->to_nodes.entries;
  NormalRow *system;
  double *entries;
  ALLOCATE(&scratch, system, modes);
  ALLOCATE(pool, entries, PADDED(modes) * nodes);
  for (int i = 0; i < modes; i++)
    for (int node = 0; node < nodes; node++) {
      const long double value = system[i][modes + node] = values[i * PADDED(nodes) + node];
      for (int j = 0; j < modes; j++) system[i][j] += value * values[j * PADDED(nodes) + node];
    }
  eliminate(modes, modes + nodes, system);
  for (int i = 0; i < modes; i++)
    for (int node = 0; node < nodes; node++)
      entries[node * PADDED(modes) + i] = (double)(system[i][modes + node] / system[i][i]);
  lattice->from_nodes = (Matrix){modes, nodes, entries};
  return STATUS_OK;
}

Status lattice_tables_create(Pool *pool, const Basis *basis, LatticeTables *lattice) {
  _Static_assert((int)MAX_LATTICE_ORDER == (int)MAX_DEGREE, "every degree has a lattice");
  *lattice = (LatticeTables){.shape = basis->shape,
                             .order = basis->degree,
                             .modes = basis->modes,
                             .face_nodes = basis->shape == SHAPE_SEGMENT ? 1 : basis->degree + 1};
  lay_nodes(lattice);
  lay_subcells(lattice);
  const Quadrature nodes = {.count = lattice->nodes, .points = lattice->point};
  TRY(matrix_to_points(pool, basis, &nodes, &lattice->to_nodes));
  return invert_to_nodes(pool, lattice);
}

void lattice_fit(const LatticeTables *lattice, const double *values, double *modes) {
  double rises[MAX_LATTICE_NODES];
  for (int node = 0; node < lattice->nodes; node++) rises[node] = values[node] - values[0];
  matrix_apply(&lattice->from_nodes, rises, modes);
  modes[0] += values[0];
}

static int step_below(double steps, int last) { return (int)fmin(fmax(floor(steps), 0), last); }

/* The subcell that holds a point, as the values at its nodes and the point's place in it. */
typedef struct {
  double base, first, second; /* in the order of Subcell.node, up to a swap of the last two */
  Point weights;              /* of those two */
} Corners;

static Corners corners_around(const LatticeTables *lattice, const double *values, Point at) {
  const int order = lattice->order;
  const bool plane = lattice->shape != SHAPE_SEGMENT;
  const int i = step_below(at.x * order, order - 1);
  const int top = !plane ? 0 : order - 1 - (lattice->shape == SHAPE_TRIANGLE ? i : 0);
  const int j = step_below(at.y * order, top);
  const bool upper = plane && (at.x + at.y) * order - (i + j) > 1 && holds(lattice, i + 1, j + 1);
  const Point offset = {at.x * order - i, plane ? at.y * order - j : 0};
  return (Corners){values[lattice->at[i + upper][j + upper]], values[lattice->at[i + 1][j]],
                   values[lattice->at[i][j + plane]],
                   upper ? (Point){1 - offset.y, 1 - offset.x} : offset};
}

double lattice_confine(const LatticeTables *lattice, const double *values, Point at, double value) {
  const Corners of = corners_around(lattice, values, at);
  return fmin(fmax(value, fmin(fmin(of.first, of.second), of.base)),
              fmax(fmax(of.first, of.second), of.base));
}

double lattice_interpolate(const LatticeTables *lattice, const double *values, Point at) {
  const Corners of = corners_around(lattice, values, at);
  return (1 - of.weights.x - of.weights.y) * of.base + of.weights.x * of.first +
         of.weights.y * of.second;
}
