/* Small meshes, each with one fault or oddity. */
#include "mesh_checks.h"

#include "mesh/report.h"

#include <stdlib.h>
#include <unistd.h>

#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define HEAD_41 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define NODES(list) "$Nodes\n" list "\n$EndNodes\n"
#define ELEMENTS(list) "$Elements\n" list "\n$EndElements\n"
#define PERIODIC(list) "$Periodic\n" list "\n$EndPeriodic\n"
#define CORNERS " 1 0 0 0  2 1 0 0  3 1 1 0  4 0 1 0 "
#define HALVES " 11 2 0 1 2 3  12 2 0 1 3 4 "
#define SQUARE HEAD NODES("4" CORNERS) ELEMENTS("2" HALVES)

static Status parse_case(Pool *pool, Case problem, const char *text, Mesh *mesh) {
  problem.mesh.file = "m.msh";
  return mesh_parse(pool, &problem, (Bytes){(char *)text, strlen(text)}, mesh);
}

static Status parse(Pool *pool, const char *text, Mesh *mesh) {
  return parse_case(pool, (Case){0}, text, mesh);
}

static const struct {
  const char *text, *message;
} REFUSALS[] = {
    {"", "is empty"},
    {"Point(1) = {0, 0, 0};\n", "does not start with $MeshFormat"},
    {"$MeshFormat\n3 0 8\n$EndMeshFormat\n", "m.msh:2: format 3"},
    {"$MeshFormat\n2.2 1 8\nabcd\n$EndMeshFormat\n", "byte order"},
    {HEAD NODES("4000000000000" CORNERS), "4000000000000 nodes cannot fit"},
    {HEAD NODES("-4" CORNERS), "-4 nodes"},
    {HEAD NODES("5" CORNERS), "m.msh:6: $EndNodes comes before"},
    {HEAD NODES("3" CORNERS), "more than its counts"},
    {HEAD_41 NODES("1 2 1 2  2 1 0 1  1  0 0 0"), "declares 2 nodes but holds 1"},
    {HEAD_41 NODES("1 1 1 1  2 1 0 99999999999"), "cannot fit"},
    {HEAD NODES("1  1 0,5 0 0"), "found '0,5'"},
    {HEAD NODES("1  7 nan 0 0"), "node 7 lies at"},
    {HEAD NODES("5" CORNERS "2 5 5 0"), "node 2 is given twice"},
    {HEAD NODES("4" CORNERS) ELEMENTS("1  11 2 0 1 2 9"), "element 11 uses node 9"},
    {HEAD NODES("4" CORNERS) ELEMENTS("1  11 4 0 1 2 3 4"), "3D mesh"},
    {HEAD NODES("4" CORNERS) ELEMENTS("1  11 999 0 1 2 3"), "unknown type 999"},
    {HEAD NODES("4" CORNERS) ELEMENTS("1  11 1 1 1 1 2"), "Physical Surface"},
    {HEAD NODES("3  1 0 0 0  2 1 0 0  3 0 0 1") ELEMENTS("1  1 2 0 1 2 3"), "x-z plane"},
    {HEAD NODES("3  1 0 0 0  2 1 0 0  3 0 1 1") ELEMENTS("1  1 2 0 1 2 3"), "not flat"},
    {HEAD NODES("4" CORNERS) ELEMENTS("3" HALVES "13 2 0 1 2 2"),
     "element 13 at (0, 0) is degenerate"},
    {HEAD NODES("5" CORNERS "5 2 1e-13 0") ELEMENTS("3" HALVES "13 2 0 1 2 5"),
     "element 13 at (0, 0) is degenerate"},
    {HEAD NODES("5" CORNERS "5 2 -1 0") ELEMENTS("3" HALVES "13 2 0 1 3 5"),
     "element 13 at (0, 0) shares one edge"},
    {HEAD NODES("4" CORNERS) ELEMENTS("2  11 2 0 1 2 3  12 2 0 1 2 4"),
     "element 12 at (0, 0) overlaps element 11"},
    {HEAD NODES("4" CORNERS) ELEMENTS("1  11 3 0 1 2 4 3"), "element 11 is a twisted"},
    /* One inside another, a copy with nodes of its own, and a thin one across a corner. */
    {HEAD NODES("7" CORNERS "5 .6 .1 0  6 .7 .1 0  7 .7 .2 0") ELEMENTS("3" HALVES "13 2 0 5 6 7"),
     "element 13 at (0.6, 0.1) overlaps"},
    {HEAD NODES("7" CORNERS "5 0 0 0  6 1 0 0  7 1 1 0") ELEMENTS("3" HALVES "13 2 0 5 6 7"),
     "element 13 at (0, 0) overlaps"},
    {HEAD NODES("7" CORNERS "5 .8 -.1 0  6 9 9.1 0  7 9 9 0") ELEMENTS("3" HALVES "13 2 0 5 6 7"),
     "overlaps"},
};

static void each_fault_is_named(void **state) {
  (void)state;
  for (int i = 0; i < COUNT_OF(REFUSALS); i++) {
    SCRATCH(pool);
    Mesh mesh;
    assert_refused(parse(&pool, REFUSALS[i].text, &mesh), REFUSALS[i].message);
  }
}

static const struct {
  const char *text;
  double area;
  int boundary_faces;
  const char *notice;
} ODDITIES[] = {
    {"$Comments\n$Nodes\n$EndComments\n\n" SQUARE "stray\n$NodeData\n1\n$EndNodeData", 1, 4, NULL},
    {HEAD NODES("5" CORNERS "9 7 7 7") ELEMENTS("3" HALVES "13 2 0 3 2 1"), 1, 4, NULL},
    {HEAD NODES("4" CORNERS) ELEMENTS("2  1 3 0 1 2 3 4  2 3 0 2 1 4 3"), 1, 4, "quadrilaterals"},
    /* A dart, whose shorter diagonal lies outside it. */
    {HEAD NODES("4  1 0 0 0  2 1 1 0  3 2 0 0  4 1 9 0") ELEMENTS("1  1 3 0 1 2 3 4"), 8, 4,
     "quadrilaterals"},
    /* Two cells that touch at one node, and a thin strip. */
    {HEAD NODES("5" CORNERS "5 -1 0 0") ELEMENTS("2  1 2 0 1 2 3  2 2 0 1 4 5"), 1, 6, NULL},
    {HEAD NODES("4  1 0 0 0  2 1e4 0 0  3 1e4 1e-4 0  4 0 1e-4 0") ELEMENTS("2" HALVES), 1, 4,
     NULL},
    /* A hanging node, and a doubled one. */
    {HEAD NODES("5" CORNERS "5 .5 .5 0") ELEMENTS("3  1 2 0 1 2 3  2 2 0 1 5 4  3 2 0 5 3 4"), 1, 7,
     "crack"},
    {HEAD NODES("5" CORNERS "5 1 1 0") ELEMENTS("2  1 2 0 1 2 3  2 2 0 1 5 4"), 1, 6, "crack"},
    {SQUARE PERIODIC("2  1 2 4 2  2 1  3 4    1 3 1 2  4 1  3 2"), 1, 0, NULL},
    /* A periodic curve that is listed without its end points. */
    {HEAD NODES("6" CORNERS "5 0 .5 0  6 1 .5 0")
         ELEMENTS("4  1 2 0 1 2 6  2 2 0 1 6 5  3 2 0 5 6 3  4 2 0 5 3 4")
             PERIODIC("3  0 2 1 1  2 1    0 3 4 1  3 4    1 2 4 1  6 5"),
     1, 2, NULL},
    /* The same with only its end points, as after `gmsh -refine`. */
    {HEAD NODES("6" CORNERS "5 0 .5 0  6 1 .5 0") ELEMENTS(
         "4  1 2 0 1 2 6  2 2 0 1 6 5  3 2 0 5 6 3  4 2 0 5 3 4") PERIODIC("1  1 2 4 2  2 1  3 4"),
     1, 2, NULL},
};

static void oddities_are_read(void **state) {
  (void)state;
  for (int i = 0; i < COUNT_OF(ODDITIES); i++) {
    SCRATCH(pool);
    const Notices *notices = listen_for_notices();
    Mesh mesh;
    assert_ok(parse(&pool, ODDITIES[i].text, &mesh));
    const MeshTotals totals = check_mesh(&mesh);
    assert_near(totals.measure, ODDITIES[i].area, 1e-14);
    assert_int_equal(totals.boundary_faces, ODDITIES[i].boundary_faces);
    assert_int_equal(mesh.rotated_pairs, 0);
    assert_int_equal(notices->count, ODDITIES[i].notice != NULL);
    if (ODDITIES[i].notice) assert_holds(notices->last, ODDITIES[i].notice);
  }
}

static void rotations_and_mirrors_are_told_from_translations(void **state) {
  (void)state;
  SCRATCH(pool);
  const char *const texts[] = {SQUARE PERIODIC("1  1 4 1 2  1 1  4 2"),
                               SQUARE PERIODIC("1  1 2 4 2  2 4  3 1")};
  for (int i = 0; i < COUNT_OF(texts); i++) {
    Mesh mesh;
    assert_ok(parse(&pool, texts[i], &mesh));
    assert_int_equal(mesh.rotated_pairs, 1);
  }
}

static Status join(Pool *pool, const char *one, const char *other, Mesh *mesh) {
  static const char text[] =
      HEAD NODES("5" CORNERS "5 .5 1 0") ELEMENTS("9  1 2 0 1 2 3  2 2 0 1 3 5  3 2 0 1 5 4 "
                                                  "4 1 1 1 4 1  5 1 1 2 2 3  6 1 1 3 1 2 "
                                                  "7 1 1 4 3 5  8 1 1 4 5 4  9 1 1 5 1 3");
  const char *names[][2] = {{one, other}};
  return parse_case(pool, (Case){.periodic_count = 1, .periodic = names}, text, mesh);
}

static void sides_are_joined_by_name_only_if_they_match(void **state) {
  (void)state;
  SCRATCH(pool);
  Mesh mesh;
  assert_ok(join(&pool, "1", "2", &mesh));
  assert_int_equal(check_mesh(&mesh).boundary_faces, 3);
  assert_refused(join(&pool, "1", "3", &mesh), "meets no edge of '1'");
  assert_refused(join(&pool, "3", "4", &mesh), "'3' has 1 edges but '4' has 2");
  assert_refused(join(&pool, "1", "1", &mesh), "with itself");
  assert_refused(join(&pool, "1", "5", &mesh), "'5' has no edges on the boundary");
  assert_refused(join(&pool, "1", "east", &mesh),
                 "periodic: the mesh has no group of edges 'east'");
}

static void too_many_groups_are_refused(void **state) {
  (void)state;
  SCRATCH(pool);
  char *text = HEAD_41 "$Entities\n0 0 1 0\n1 0 0 0 1 1 0 300 ";
  for (int group = 1; group <= 300; group++)
    assert_ok(pool_format(&pool, &text, "%s%d ", text, group));
  Mesh mesh;
  assert_refused(parse(&pool, text, &mesh), "limit of 256 physical groups");
}

static void the_report_measures_a_square(void **state) {
  (void)state;
  SCRATCH(pool);
  char path[] = "/tmp/hjdg-report-XXXXXX";
  close(mkstemp(path));
  assert_ok(file_replace(path, SQUARE, strlen(SQUARE)));
  MeshReport report;
  const Status status = mesh_report(&pool, path, &report);
  unlink(path);
  assert_ok(status);
  assert_int_equal(report.cells, 2);
  assert_int_equal(report.boundary_edges, 4);
  assert_near(report.area, 1, 0);
  assert_near(report.shortest_edge, 1, 0);
  assert_near(report.longest_edge, M_SQRT2, 1e-15);
  assert_near(report.smallest_angle, 45, 1e-13);
  assert_near(report.largest_angle, 90, 1e-13);
  assert_near(report.worst_quality, 2 * (M_SQRT2 - 1), 1e-15);
  assert_near(report.mean_quality, report.worst_quality, 1e-15);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_fault_is_named),
      cmocka_unit_test(oddities_are_read),
      cmocka_unit_test(rotations_and_mirrors_are_told_from_translations),
      cmocka_unit_test(sides_are_joined_by_name_only_if_they_match),
      cmocka_unit_test(too_many_groups_are_refused),
      cmocka_unit_test(the_report_measures_a_square)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
