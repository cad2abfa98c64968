#include "element/basis.h"

#include "element/legendre.h"

#include <math.h>

typedef struct {
  double value;
  Point slope;
} Mode;

Basis basis_create(Shape shape, int degree, bool tensor) {
  Basis basis = {.shape = shape, .degree = degree, .tensor = tensor && shape == SHAPE_RECTANGLE};
  const int most_in_y = shape == SHAPE_SEGMENT ? 0 : degree;
  for (int total = 0; total <= (basis.tensor ? 2 * degree : degree); total++)
    for (int in_y = 0; in_y <= total && in_y <= most_in_y; in_y++) {
      if (total - in_y > degree) continue;
      basis.order[basis.modes][0] = total - in_y;
      basis.order[basis.modes++][1] = in_y;
    }
  return basis;
}

static Mode product_mode(Sample x, Sample y) {
  return (Mode){x.value * y.value, {x.slope * y.value, x.value * y.slope}};
}

/* w^n P_n(z / w) with w = 1 - y and z = 2x - w, by a recurrence that never divides by w. */
static Mode collapsed_legendre(int degree, Point at) {
  const double w = 1 - at.y, z = 2 * at.x - w;
  Mode before = {0, {0, 0}}, now = {1, {0, 0}};
  for (int n = 0; n < degree; n++) {
    const double a = (2 * n + 1.0) / (n + 1), b = n / (n + 1.0);
    const Mode next = {
        a * z * now.value - b * w * w * before.value,
        {a * (z * now.slope.x + 2 * now.value) - b * w * w * before.slope.x,
         a * (z * now.slope.y + now.value) - b * w * (w * before.slope.y - 2 * before.value)}};
    before = now;
    now = next;
  }
  return now;
}

/* Dubiner's basis. */
static Mode triangle_mode(int in_x, int in_y, Point at) {
  const Mode across = collapsed_legendre(in_x, at);
  const Sample up = jacobi(in_y, 2 * in_x + 1, 2 * at.y - 1);
  const double norm = sqrt((2 * in_x + 1) * (in_x + in_y + 1));
  return (Mode){norm * across.value * up.value,
                {norm * across.slope.x * up.value,
                 norm * (across.slope.y * up.value + 2 * across.value * up.slope)}};
}

void basis_evaluate(const Basis *basis, Point at, double *values, Point *slopes) {
  Sample x[MAX_DEGREE + 1] = {0}, y[MAX_DEGREE + 1] = {0};
  for (int n = 0; n <= basis->degree && basis->shape != SHAPE_TRIANGLE; n++) {
    x[n] = legendre(n, at.x);
    if (n == 0 || basis->shape == SHAPE_RECTANGLE) y[n] = legendre(n, at.y);
  }
  for (int i = 0; i < basis->modes; i++) {
    const int *order = basis->order[i];
    const Mode mode = basis->shape == SHAPE_TRIANGLE ? triangle_mode(order[0], order[1], at)
                                                     : product_mode(x[order[0]], y[order[1]]);
    values[i] = mode.value;
    if (slopes) slopes[i] = mode.slope;
  }
}

Point reference_face_point(Shape shape, int face, double along) {
  static const Point square[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  static const Point triangle[] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
  if (shape == SHAPE_SEGMENT) return square[face];
  const Point *ends = (shape == SHAPE_TRIANGLE ? triangle : square) + face;
  return (Point){ends[0].x + along * (ends[1].x - ends[0].x),
                 ends[0].y + along * (ends[1].y - ends[0].y)};
}
