/* The lattice of every reference cell. */
#include "element/element.h"
#include "lattice/reference.h"
#include "mesh/geometry.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static void subcells_tile_the_cell(const LatticeTables *lattice) {
  double measure = 0;
  for (int i = 0; i < lattice->subcells; i++) {
    const uint8_t *node = lattice->subcell[i].node;
    const Point a = lattice->point[node[0]], b = lattice->point[node[1]];
    const double own =
        lattice->shape == SHAPE_SEGMENT ? b.x - a.x : twice_area(a, b, lattice->point[node[2]]) / 2;
    assert_true(own > 0);
    measure += own;
  }
  assert_true(fabs(measure - (lattice->shape == SHAPE_TRIANGLE ? 0.5 : 1)) < 1e-13);
}

static void nodes_give_back_the_modes(const LatticeTables *lattice) {
  double modes[MAX_MODES], values[MAX_LATTICE_NODES], fitted[MAX_MODES];
  for (int i = 0; i < lattice->modes; i++) modes[i] = sin(1 + 3 * i);
  matrix_apply(&lattice->to_nodes, modes, values);
  lattice_fit(lattice, values, fitted);
  for (int i = 0; i < lattice->modes; i++) assert_true(fabs(fitted[i] - modes[i]) < 1e-10);
}

static void values_are_confined_to_their_subcell(const LatticeTables *lattice) {
  double values[MAX_LATTICE_NODES];
  for (int node = 0; node < lattice->nodes; node++) values[node] = sin(7 * node);
  for (int i = 0; i < lattice->subcells; i++) {
    const uint8_t *node = lattice->subcell[i].node;
    const double most = fmax(fmax(values[node[0]], values[node[1]]), values[node[2]]);
    assert_true(lattice_confine(lattice, values, lattice->point[lattice->nodes + i], 9) == most);
  }
}

static void every_shape_and_degree(void **unused) {
  (void)unused;
  SCRATCH(scratch);
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape++)
    for (int degree = 1; degree <= MAX_DEGREE; degree++)
      for (int tensor = 0; tensor <= (shape == SHAPE_RECTANGLE); tensor++) {
        const Basis basis = basis_create(shape, degree, tensor);
        LatticeTables lattice;
        assert_int_equal(lattice_tables_create(&scratch, &basis, &lattice), STATUS_OK);
        subcells_tile_the_cell(&lattice);
        nodes_give_back_the_modes(&lattice);
        values_are_confined_to_their_subcell(&lattice);
      }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_shape_and_degree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
