#include "element/element.h"

#include "checks.h"

static double mean_of_monomial(Shape shape, int a, int b) {
  if (shape == SHAPE_TRIANGLE) return 2 * tgamma(a + 1) * tgamma(b + 1) / tgamma(a + b + 3);
  return 1.0 / ((a + 1) * (b + 1));
}

static void rules_are_exact_to_their_degree(void **unused) {
  (void)unused;
  SCRATCH(pool);
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape++)
    for (int degree = 0; degree <= 20; degree++) {
      Quadrature rule;
      assert_int_equal(quadrature_create(&pool, shape, degree, &rule), STATUS_OK);
      for (int a = 0; a <= degree; a++)
        for (int b = 0; b <= (shape == SHAPE_SEGMENT ? 0 : degree - a); b++) {
          double mean = 0;
          for (int q = 0; q < rule.count; q++)
            mean += rule.weights[q] * pow(rule.points[q].x, a) * pow(rule.points[q].y, b);
          assert_near(mean, mean_of_monomial(shape, a, b), 1e-14);
        }
    }
}

static void for_each_mode(void (*check)(const Element *element, const double *mode)) {
  SCRATCH(pool);
  const Shape shapes[] = {SHAPE_SEGMENT, SHAPE_TRIANGLE, SHAPE_RECTANGLE, SHAPE_RECTANGLE};
  for (int kind = 0; kind < COUNT_OF(shapes); kind++)
    for (int degree = 0; degree <= MAX_DEGREE; degree++) {
      Element element;
      assert_int_equal(
          element_create(&pool, basis_create(shapes[kind], degree, kind == 3), &element),
          STATUS_OK);
      for (int i = 0; i < element.basis.modes; i++) {
        double mode[MAX_MODES] = {0};
        mode[i] = 1;
        check(&element, mode);
      }
    }
}

static double value_at(const Basis *basis, int modes, const double *coefficients, Point at) {
  double values[MAX_MODES], sum = 0;
  basis_evaluate(basis, at, values, NULL);
  for (int i = 0; i < modes; i++) sum += values[i] * coefficients[i];
  return sum;
}

static void check_projection(const Element *element, const double *mode) {
  double values[MAX_POINTS], back[MAX_MODES];
  matrix_apply(element->tables.to_points, mode, values);
  matrix_apply(element->tables.from_points, values, back);
  for (int i = 0; i < element->basis.modes; i++) assert_near(back[i], mode[i], 1e-13);
}

static void check_derivatives(const Element *element, const double *mode) {
  const Basis *basis = &element->basis;
  const Point at = {0.31, 0.17};
  const double step = 1e-6;
  for (int axis = 0; axis < element->tables.dimension; axis++) {
    const Point ahead = {at.x + step * (1 - axis), at.y + step * axis};
    const Point behind = {at.x - step * (1 - axis), at.y - step * axis};
    double slope[MAX_MODES];
    matrix_apply(&element->tables.derivative[axis], mode, slope);
    const double rise =
        value_at(basis, basis->modes, mode, ahead) - value_at(basis, basis->modes, mode, behind);
    assert_near(value_at(basis, element->tables.slope_modes, slope, at), rise / (2 * step), 1e-6);
  }
}

static void check_traces(const Element *element, const double *mode) {
  const Basis *basis = &element->basis;
  const Basis line = basis_create(SHAPE_SEGMENT, element->tables.face_modes - 1, false);
  double outflow = 0, slope[MAX_MODES];
  for (int face = 0; face < element->tables.faces; face++) {
    double trace[MAX_FACE_MODES];
    matrix_apply(&element->tables.trace[face], mode, trace);
    assert_near(value_at(&line, line.modes, trace, (Point){0.23, 0}),
                value_at(basis, basis->modes, mode, reference_face_point(basis->shape, face, 0.23)),
                1e-12);
    outflow += element->tables.normal[face].x * trace[0];
  }
  matrix_apply(&element->tables.derivative[0], mode, slope);
  assert_near(outflow, slope[0], 1e-11); /* the divergence theorem */
}

static void projection_undoes_evaluation(void **unused) {
  (void)unused;
  for_each_mode(check_projection);
}

static void derivatives_match_differences(void **unused) {
  (void)unused;
  for_each_mode(check_derivatives);
}

static void traces_match_values_on_faces(void **unused) {
  (void)unused;
  for_each_mode(check_traces);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rules_are_exact_to_their_degree),
      cmocka_unit_test(projection_undoes_evaluation),
      cmocka_unit_test(derivatives_match_differences),
      cmocka_unit_test(traces_match_values_on_faces),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
