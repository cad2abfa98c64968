/* The built-in box, and what is done to any mesh: refinement, ordering and partition. */
#include "mesh_checks.h"

#include "mesh/hilbert.h"
#include "mesh/refine.h"
#include "parallel/partition.h"

#include <signal.h>

static void boxes_and_their_refinements_hold_together(void **state) {
  (void)state;
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape++)
    for (int periodic = 0; periodic < 2; periodic++)
      for (int size = 1; size <= 3; size++) {
        SCRATCH(pool);
        const Case problem = box_case(shape, size, size, periodic);
        const bool line = shape == SHAPE_SEGMENT;
        Mesh mesh;
        assert_ok(mesh_load(&pool, &problem, &mesh));
        for (int along = size; along <= 4 * size; along *= 2) {
          const int side = line ? 1 : along;
          const MeshTotals totals = check_mesh(&mesh);
          assert_int_equal(mesh.cells, along * side * (shape == SHAPE_TRIANGLE ? 2 : 1));
          assert_near(totals.measure, line ? 3 : 6, 1e-13);
          assert_int_equal(totals.boundary_faces, periodic ? 0 : line ? 2 : 4 * side);
          assert_int_equal(count_faces_at(&mesh, "left", -1), side);
          assert_int_equal(count_faces_at(&mesh, "right", 2), side);
          assert_ok(mesh_refine(&pool, &mesh, 0));
        }
      }
}

static void rectangles_start_at_the_lower_left(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = box_case(SHAPE_RECTANGLE, 7, 3, true);
  Mesh mesh;
  assert_ok(mesh_load(&pool, &problem, &mesh));
  assert_ok(mesh_refine(&pool, &mesh, 0));
  const int top = find_group(&mesh.labels, GROUP_OF_FACES, "top");
  for (LocalIndex cell = 0; cell < mesh.cells; cell++) {
    const Point *c = mesh.corner + 4 * cell;
    assert_true(c[0].y == c[1].y && c[1].x == c[2].x && c[2].y == c[3].y && c[3].x == c[0].x);
    assert_true(c[0].x < c[2].x && c[0].y < c[2].y);
    assert_int_equal(labels_contain(&mesh.labels, mesh.face_label[4 * cell + 2], top),
                     c[2].y == 2.1);
  }
}

static void a_perturbed_interval_follows_its_seed(void **state) {
  (void)state;
  SCRATCH(pool);
  Case problem = box_case(SHAPE_SEGMENT, 300, 0, true);
  problem.mesh.perturb = 0.4;
  Mesh meshes[3];
  for (int i = 0; i < 3; i++) {
    problem.mesh.seed = i / 2;
    assert_ok(mesh_load(&pool, &problem, &meshes[i]));
    assert_near(check_mesh(&meshes[i]).measure, 3, 1e-13);
  }
  assert_memory_equal(meshes[0].corner, meshes[1].corner, 600 * sizeof(Point));
  assert_memory_not_equal(meshes[0].corner, meshes[2].corner, 600 * sizeof(Point));
  double least = 0, most = 0;
  for (int cell = 0; cell < 300; cell++) {
    const double moved = (meshes[0].corner[2 * cell].x + 1) * 100 - cell;
    least = fmin(least, moved);
    most = fmax(most, moved);
  }
  assert_near(least, -0.39, 0.01);
  assert_near(most, 0.39, 0.01);
}

static void impossible_boxes_are_refused(void **state) {
  (void)state;
  SCRATCH(pool);
  Mesh mesh;
  Case problem = box_case(SHAPE_TRIANGLE, 100000, 100000, false);
  assert_refused(mesh_load(&pool, &problem, &mesh), "`refine`");
  problem = box_case(SHAPE_TRIANGLE, INT64_MAX / 2, 3, false);
  assert_refused(mesh_load(&pool, &problem, &mesh), "64 bits");
  problem = box_case(SHAPE_RECTANGLE, 4, 4, false);
  problem.mesh.high.x = nextafter(problem.mesh.low.x, 0);
  assert_refused(mesh_load(&pool, &problem, &mesh), "degenerate");
}

static void an_unknown_group_lists_the_known(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = box_case(SHAPE_TRIANGLE, 2, 2, false);
  Mesh mesh;
  int group;
  assert_ok(mesh_load(&pool, &problem, &mesh));
  assert_int_equal(find_group(&mesh.labels, GROUP_OF_FACES, "TOP"),
                   find_group(&mesh.labels, GROUP_OF_FACES, "4"));
  assert_refused(labels_find(&mesh.labels, GROUP_OF_FACES, "inlet", &group),
                 "'right' (2), 'bottom'");
  assert_refused(labels_find(&mesh.labels, GROUP_OF_CELLS, "left", &group), "Physical Surface");
}

static void the_curve_steps_from_each_cell_to_a_neighbour(void **state) {
  (void)state;
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape += 2) {
    SCRATCH(pool);
    Case problem = box_case(shape, 32, 32, false);
    problem.mesh.high.x = 1;
    Mesh mesh;
    LocalIndex *order = NULL;
    assert_ok(mesh_load(&pool, &problem, &mesh));
    assert_ok(hilbert_order_cells(&pool, &mesh, &order));
    for (LocalIndex i = 1; i < mesh.cells; i++) {
      assert_near(point_distance(mesh_centre(&mesh, order[i - 1]), mesh_centre(&mesh, order[i])),
                  2.0 / 32, 1e-12);
      if (i > 1) assert_int_not_equal(order[i], order[i - 2]);
    }
  }
}

/* Returns the number of faces that are cut. */
static int check_partition(const Mesh *mesh, int parts, double imbalance) {
  SCRATCH(pool);
  int *part = pool_allocate(&pool, mesh->cells, sizeof *part);
  int *again = pool_allocate(&pool, mesh->cells, sizeof *again);
  int *size = pool_allocate(&pool, parts, sizeof *size), cut = 0;
  assert_ok(mesh_partition(mesh, parts, part));
  assert_ok(mesh_partition(mesh, parts, again));
  assert_memory_equal(part, again, mesh->cells * sizeof *part);
  for (LocalIndex slot = 0; slot < mesh->cells * mesh->faces; slot++)
    cut += mesh->neighbour[slot] != NO_NEIGHBOUR &&
           part[mesh->neighbour[slot]] < part[slot / mesh->faces];
  for (LocalIndex cell = 0; cell < mesh->cells; cell++) {
    assert_in_range(part[cell], 0, parts - 1);
    assert_true(++size[part[cell]] <= ceil(imbalance * mesh->cells / parts));
  }
  return cut;
}

static void partitions_are_even_and_compact(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = box_case(SHAPE_TRIANGLE, 192, 192, true);
  Mesh mesh;
  assert_ok(mesh_load(&pool, &problem, &mesh));
  assert_int_equal(check_partition(&mesh, 1, 1), 0);
  /* Cutting this torus into k by k squares takes 2 k 192 faces, and into two strips 2 192. */
  assert_in_range(check_partition(&mesh, 2, 1.02), 2 * 192, 1.4 * 2 * 192);
  assert_in_range(check_partition(&mesh, 64, 1.02), 8 * 192, 1.3 * 16 * 192);
}

static void any_number_of_parts_works(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = box_case(SHAPE_RECTANGLE, 100, 1, true);
  Mesh mesh;
  assert_ok(mesh_load(&pool, &problem, &mesh));
  for (int parts = 1; parts < 120; parts++) check_partition(&mesh, parts, 1.1);
  for (LocalIndex slot = 0; slot < 4 * mesh.cells; slot++) mesh.neighbour[slot] = NO_NEIGHBOUR;
  check_partition(&mesh, 5, 1.1);
}

static void ignore_signal(int number, siginfo_t *about, void *context) {
  (void)number, (void)about, (void)context;
}

static void partitioning_keeps_signal_handlers(void **state) {
  (void)state;
  SCRATCH(pool);
  const Case problem = box_case(SHAPE_TRIANGLE, 8, 8, false);
  Mesh mesh;
  struct sigaction ours = {.sa_sigaction = ignore_signal, .sa_flags = SA_SIGINFO}, before;
  assert_ok(mesh_load(&pool, &problem, &mesh));
  sigaction(SIGTERM, &ours, &before);
  check_partition(&mesh, 2, 1.1);
  sigaction(SIGTERM, &before, &ours);
  assert_true(ours.sa_sigaction == ignore_signal && (ours.sa_flags & SA_SIGINFO));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(boxes_and_their_refinements_hold_together),
      cmocka_unit_test(rectangles_start_at_the_lower_left),
      cmocka_unit_test(a_perturbed_interval_follows_its_seed),
      cmocka_unit_test(impossible_boxes_are_refused),
      cmocka_unit_test(an_unknown_group_lists_the_known),
      cmocka_unit_test(the_curve_steps_from_each_cell_to_a_neighbour),
      cmocka_unit_test(partitions_are_even_and_compact),
      cmocka_unit_test(any_number_of_parts_works),
      cmocka_unit_test(partitioning_keeps_signal_handlers)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
