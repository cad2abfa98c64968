#include "front/lagrange.h"

#include "mesh/geometry.h"
#include "output/norms.h"

/* How much projecting and evaluating a polynomial may amplify the round-off of its data. */
#define AMPLIFICATION 8

static int nearest_node(const Lagrange *lagrange, Point reference) {
  const Point *nodes = lagrange->nodes.reference;
  int best = 0;
  for (int i = 1; i < lagrange->nodes.count; i++)
    if (point_distance(nodes[i], reference) < point_distance(nodes[best], reference)) best = i;
  return best;
}

Status lagrange_create(Pool *pool, const Basis *basis, Lagrange *lagrange) {
  const int order = lagrange_order(basis);
  *lagrange = (Lagrange){.shape = basis->shape, .order = order};
  TRY(cell_points_lattice(pool, basis, order, &lagrange->nodes));
  for (int i = 0; i < lagrange->nodes.count; i++) {
    lagrange->place[i][0] = (int)lround(lagrange->nodes.reference[i].x * order);
    lagrange->place[i][1] = (int)lround(lagrange->nodes.reference[i].y * order);
  }
  for (int face = 0; face < shape_faces(basis->shape); face++)
    for (int i = 0; i <= order; i++)
      lagrange->face_node[face][i] =
          nearest_node(lagrange, reference_face_point(basis->shape, face, (double)i / order));
  return STATUS_OK;
}

/* Entry n is `top` choose n: a polynomial that is 0 at 0 to n - 1, and 1 at n. */
typedef struct {
  double of[MAX_DEGREE + 1];
} Binomials;

static Binomials binomials(int order, double top) {
  Binomials result = {{1}};
  for (int n = 1; n <= order; n++) result.of[n] = result.of[n - 1] * (top - (n - 1)) / n;
  return result;
}

void lagrange_weights(const Lagrange *lagrange, Point place, double *weights) {
  const int order = lagrange->order;
  const bool square = lagrange->shape == SHAPE_RECTANGLE;
  const Binomials right = binomials(order, place.x), up = binomials(order, place.y);
  const Binomials left = binomials(order, order - place.x - (square ? 0 : place.y));
  const Binomials down = binomials(square ? order : 0, order - place.y);
  for (int node = 0; node < lagrange->nodes.count; node++) {
    const int i = lagrange->place[node][0], j = lagrange->place[node][1];
    const double rest = square ? left.of[order - i] * down.of[order - j] : left.of[order - i - j];
    weights[node] = right.of[i] * up.of[j] * rest;
  }
}

double lagrange_value(const Lagrange *lagrange, const double *values, Point place) {
  double weights[MAX_NODES], sum = 0;
  lagrange_weights(lagrange, place, weights);
  for (int node = 0; node < lagrange->nodes.count; node++) sum += weights[node] * values[node];
  return sum;
}

/* Terms are added in pairs from both ends, which is the same in either direction. */
double lagrange_face_value(const Lagrange *lagrange, const double *values, int face, double along) {
  const int order = lagrange->order, *node = lagrange->face_node[face];
  const Binomials behind = binomials(order, along), ahead = binomials(order, order - along);
  double sum = 0;
  for (int i = 0, j = order; i <= j; i++, j--) {
    const double first = behind.of[i] * ahead.of[j] * values[node[i]];
    sum += i == j ? first : first + behind.of[j] * ahead.of[i] * values[node[j]];
  }
  return sum;
}

/* That of the values themselves, and that of the coordinates times the slope. */
static double round_off(const Domain *domain, LocalIndex cell, int count, const double *values) {
  double least = values[0], greatest = values[0];
  for (int i = 1; i < count; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  const Point *corner = domain->corner + (size_t)cell * domain->faces;
  const double slope = (greatest - least) / point_distance(corner[0], corner[1]);
  return AMPLIFICATION * (DBL_EPSILON * (fabs(least) + fabs(greatest)) +
                          slope * (point_round_off(corner[0]) + point_round_off(corner[1])));
}

double lagrange_sample(const Lagrange *lagrange, const CellArray *phi, LocalIndex cell,
                       double *values) {
  const int count = lagrange->nodes.count;
  cell_array_evaluate(phi, cell, &lagrange->nodes, values);
  const double noise = round_off(phi->space->domain, cell, count, values);
  for (int i = 0; i < count; i++)
    if (fabs(values[i]) <= noise) values[i] = 0;
  return noise;
}
