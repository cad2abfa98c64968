#include "element/bisection.h"

#include <math.h>

static const double ROUND_OFF = 1e-13;

Point point_in_parent(Shape shape, int child, Point at) {
  if (shape == SHAPE_SEGMENT) return (Point){(child + at.x) / 2, 0};
  return child == 0 ? (Point){at.y / 2, 1 - at.x - at.y} : (Point){1 - at.x - at.y / 2, at.x};
}

Point point_in_child(Shape shape, int child, Point at) {
  if (shape == SHAPE_SEGMENT) return (Point){2 * at.x - child, 0};
  return child == 0 ? (Point){1 - 2 * at.x - at.y, 2 * at.x} : (Point){at.y, 2 * (1 - at.x - at.y)};
}

int child_at(Shape shape, Point at) { return 2 * at.x + (shape == SHAPE_SEGMENT ? 0 : at.y) > 1; }

Status bisection_create(Pool *pool, const Basis *basis, Bisection *bisection) {
  SCRATCH(scratch);
  const int modes = basis->modes;
  Quadrature rule;
  TRY(quadrature_create(&scratch, basis->shape, 2 * basis->degree, &rule));
  bisection->modes = modes;
  ALLOCATE(pool, bisection->entries, 2 * modes * modes);
  for (int child = 0; child < 2; child++) {
    double *entries = bisection->entries + child * modes * modes;
    for (int q = 0; q < rule.count; q++) {
      double own[MAX_MODES], parent[MAX_MODES];
      basis_evaluate(basis, rule.points[q], own, NULL);
      basis_evaluate(basis, point_in_parent(basis->shape, child, rule.points[q]), parent, NULL);
      for (int i = 0; i < modes * modes; i++)
        entries[i] += rule.weights[q] * own[i / modes] * parent[i % modes];
    }
    for (int i = 0; i < modes * modes; i++)
      if (fabs(entries[i] - round(entries[i])) < ROUND_OFF) entries[i] = round(entries[i]);
  }
  return STATUS_OK;
}

void bisection_split(const Bisection *bisection, const double *parent, int child, double *modes) {
  const int count = bisection->modes;
  const double *entries = bisection->entries + child * count * count;
  for (int i = 0; i < count; i++) {
    double sum = 0;
    for (int j = count - 1; j >= 0; j--) sum += entries[i * count + j] * parent[j];
    modes[i] = sum;
  }
}

void bisection_merge(const Bisection *bisection, const double *first, const double *second,
                     double *parent) {
  const int count = bisection->modes;
  const double *from_first = bisection->entries, *from_second = from_first + count * count;
  for (int j = 1; j < count; j++) {
    double sum = from_first[j] * (first[0] - second[0]);
    for (int i = 1; i < count; i++)
      sum += from_first[i * count + j] * first[i] + from_second[i * count + j] * second[i];
    parent[j] = sum / 2;
  }
  parent[0] = (first[0] + second[0]) / 2;
}
