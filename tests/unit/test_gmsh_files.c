/* Files that Gmsh saved, and scripts that it meshes. */
#include "mesh_checks.h"

#include "mesh/report.h"

#include <stdlib.h>
#include <unistd.h>

static const char *const PLATES[] = {FIXTURE("plate-22.msh"),
                                     FIXTURE("plate-22-binary.msh"),
                                     FIXTURE("plate-22-parametric.msh"),
                                     FIXTURE("plate-22-parametric-binary.msh"),
                                     FIXTURE("plate-22-partitioned.msh"),
                                     FIXTURE("plate-40.msh"),
                                     FIXTURE("plate-41.msh"),
                                     FIXTURE("plate-41-binary.msh"),
                                     FIXTURE("plate-41-parametric.msh"),
                                     FIXTURE("plate-41-partitioned.msh"),
                                     FIXTURE("plate-41-partitioned-binary.msh")};

static Bytes read_file(Pool *pool, const char *path) {
  Bytes bytes = {0};
  assert_ok(file_read(pool, path, 1 << 20, &bytes));
  return bytes;
}

static Status load(Pool *pool, const char *path, Mesh *mesh) {
  return mesh_load(pool, &(Case){.mesh.file = path}, mesh);
}

static Status parse(Pool *pool, Bytes content, Mesh *mesh) {
  return mesh_parse(pool, &(Case){.mesh.file = "plate.msh"}, content, mesh);
}

static double area_of_group(const Mesh *mesh, const char *name) {
  const int group = find_group(&mesh->labels, GROUP_OF_CELLS, name);
  double area = 0;
  for (LocalIndex cell = 0; cell < mesh->cells; cell++)
    if (labels_contain(&mesh->labels, mesh->region[cell], group))
      area += cell_measure(mesh->shape, mesh->corner + 3 * cell);
  return area;
}

/* Everything that plate.geo says. */
static void check_plate(const Mesh *mesh) {
  const MeshTotals totals = check_mesh(mesh);
  assert_near(totals.measure, 2, 1e-14);
  assert_int_equal(totals.boundary_faces, 8);
  assert_int_equal(mesh->periodic_pairs, 2);
  assert_near(area_of_group(mesh, "rock"), 1, 1e-14);
  assert_near(area_of_group(mesh, "soil"), 1, 1e-14);
  assert_near(area_of_group(mesh, "all"), 2, 1e-14);
  assert_int_equal(count_faces_at(mesh, "left", 0), 2);
  assert_int_equal(count_faces_at(mesh, "right", 2), 2);
  assert_int_equal(count_faces_at(mesh, "seam", 1), 4);
  const struct {
    const char *name;
    int size, boundary_size;
  } expected[] = {{"left", 2, 0}, {"CÔTÉ bas", 4, 4}, {"seam", 2, 0}, {"5", 8, 8}};
  for (int i = 0; i < COUNT_OF(expected); i++) {
    const Group *group =
        &mesh->labels.groups[find_group(&mesh->labels, GROUP_OF_FACES, expected[i].name)];
    assert_int_equal(group->size, expected[i].size);
    assert_int_equal(group->boundary_size, expected[i].boundary_size);
    for (int j = 0; j < group->size; j++)
      assert_near(point_distance(group->segments[j][0], group->segments[j][1]), 0.5, 1e-9);
  }
}

static void every_format_gives_the_plate(void **state) {
  (void)state;
  const Notices *notices = listen_for_notices();
  for (int i = 0; i < COUNT_OF(PLATES); i++) {
    SCRATCH(pool);
    Mesh mesh;
    assert_ok(load(&pool, PLATES[i], &mesh));
    assert_int_equal(mesh.cells, 28);
    check_plate(&mesh);
  }
  assert_int_equal(notices->count, 0);
}

static void curved_quadrilaterals_give_two_notices(void **state) {
  (void)state;
  SCRATCH(pool);
  const Notices *notices = listen_for_notices();
  Mesh mesh;
  assert_ok(load(&pool, FIXTURE("curved-quads.msh"), &mesh));
  check_plate(&mesh);
  assert_int_equal(notices->count, 2);
  assert_holds(notices->last, "18 curved cells");
}

/* As a Windows editor saves it: with CRLF, and in Latin-1 or UTF-16 if `width` is 1 or 2. */
static Bytes save_on_windows(Pool *pool, Bytes text, const char *mark, int width) {
  Bytes saved = {pool_allocate(pool, 4 * text.size, 1), strlen(mark)};
  memcpy(saved.data, mark, saved.size);
  const int step = width ? width : 1;
  for (const char *at = text.data; *at; at++, saved.size += step) {
    if (*at == '\n') {
      saved.data[saved.size] = '\r';
      saved.size += step;
    }
    const bool accent = width && *at == '\xC3';
    at += accent;
    saved.data[saved.size] = (char)(*at + 0x40 * accent);
  }
  return saved;
}

static void files_from_windows_are_read(void **state) {
  (void)state;
  SCRATCH(pool);
  const char *const marks[] = {"\xEF\xBB\xBF", "", "\xFF\xFE"};
  const char *const paths[] = {FIXTURE("plate-22.msh"), FIXTURE("plate-41.msh")};
  for (int i = 0; i < COUNT_OF(paths); i++)
    for (int width = 0; width < COUNT_OF(marks); width++) {
      Mesh mesh;
      assert_ok(parse(
          &pool, save_on_windows(&pool, read_file(&pool, paths[i]), marks[width], width), &mesh));
      check_plate(&mesh);
    }
}

static void lines_may_end_in_a_carriage_return(void **state) {
  (void)state;
  SCRATCH(pool);
  const Bytes text = read_file(&pool, FIXTURE("plate-41.msh"));
  for (char *end = strchr(text.data, '\n'); end; end = strchr(end, '\n')) *end = '\r';
  Mesh mesh;
  assert_ok(parse(&pool, text, &mesh));
  check_plate(&mesh);
}

static bool ends_a_section(const char *text, size_t size) {
  while (size && text[size - 1] == '\n') size--;
  const char *line = memrchr(text, '\n', size);
  return line && strncmp(line + 1, "$End", 4) == 0;
}

/* Only a cut between two sections cannot be told from a shorter file. */
static void a_file_cut_anywhere_is_refused(void **state) {
  (void)state;
  for (int i = 0; i < COUNT_OF(PLATES); i++) {
    SCRATCH(outer);
    const Bytes whole = read_file(&outer, PLATES[i]);
    for (size_t size = whole.size - 2; size > 0; size--) {
      SCRATCH(pool);
      Mesh mesh;
      const bool after_mark = whole.data[size] == '\n' || whole.data[size - 1] == '\n';
      const char cut = whole.data[size];
      whole.data[size] = '\0';
      if (!(after_mark && ends_a_section(whole.data, size)))
        assert_refused(parse(&pool, (Bytes){whole.data, size}, &mesh),
                       size < strlen("$MeshFormat") ? "not a Gmsh mesh" : "truncated");
      whole.data[size] = cut;
    }
  }
}

static void one_piece_of_a_split_mesh_is_refused(void **state) {
  (void)state;
  SCRATCH(pool);
  const char *const pieces[] = {FIXTURE("piece-22_1.msh"), FIXTURE("piece-22_2.msh"),
                                FIXTURE("piece-41_1.msh"), FIXTURE("piece-41_2.msh")};
  for (int i = 0; i < COUNT_OF(pieces); i++) {
    Mesh mesh;
    assert_refused(load(&pool, pieces[i], &mesh), "one piece of a split mesh");
    assert_holds(status_message(), ": element ");
  }
}

static void the_shipped_meshes_are_as_described(void **state) {
  (void)state;
  SCRATCH(pool);
  MeshReport report;
  assert_ok(mesh_report(&pool, SOURCE_DIR "/meshes/square-graded.geo", &report));
  assert_in_range(report.cells, 3000, 4000);
  assert_near(report.area, 1, 1e-14);
  assert_int_equal(report.boundary_edges, 0);
  assert_true(report.longest_edge > 3 * report.shortest_edge);
  assert_ok(mesh_report(&pool, SOURCE_DIR "/meshes/square.geo", &report));
  assert_int_equal(report.periodic_edges, 64);
  assert_ok(mesh_report(&pool, SOURCE_DIR "/meshes/square-8.msh", &report));
  assert_int_equal(report.periodic_edges, 16);
  const char *const disks[] = {SOURCE_DIR "/meshes/disk.geo", SOURCE_DIR "/meshes/disk-4.msh"};
  for (int i = 0; i < COUNT_OF(disks); i++) {
    assert_ok(mesh_report(&pool, disks[i], &report));
    const double sides = (double)report.boundary_edges;
    assert_near(report.area, sides / 2 * sin(2 * M_PI / sides), 1e-12);
  }
}

/* Scripts are written into a new working folder, which must be empty again afterwards. */
static int enter_folder(void **state) {
  static char folder[sizeof "/tmp/hjdg mesh XXXXXX"];
  snprintf(folder, sizeof folder, "/tmp/hjdg mesh XXXXXX");
  *state = mkdtemp(folder);
  return *state ? chdir(folder) : -1;
}

static int leave_folder(void **state) { return chdir("/") || rmdir(*state); }

static Status mesh_saved_script(Pool *pool, Bytes script, Mesh *mesh) {
  const char *path = "-my plate.geo";
  const Bytes plate = read_file(pool, FIXTURE("plate.geo"));
  TRY(file_replace("beside.geo", plate.data, plate.size));
  TRY(file_replace(path, script.data, script.size));
  const Status status = load(pool, path, mesh);
  assert_int_equal(unlink(path) + unlink("beside.geo"), 0);
  return status;
}

static Status mesh_script(Pool *pool, const char *text, Mesh *mesh) {
  return mesh_saved_script(pool, (Bytes){(char *)text, strlen(text)}, mesh);
}

#define PLATE "Include \"beside.geo\";\n"

static void scripts_keep_groups_and_periodic_sides(void **state) {
  (void)state;
  SCRATCH(pool);
  Mesh mesh;
  assert_ok(mesh_script(&pool, PLATE "Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 0;\n", &mesh));
  check_plate(&mesh);
  assert_ok(mesh_script(&pool, PLATE "Delete Physicals; Physical Curve(9) = {1};\n", &mesh));
  assert_near(check_mesh(&mesh).measure, 2, 1e-14);
  assert_int_equal(mesh.periodic_pairs, 2);
  const Notices *notices = listen_for_notices();
  assert_ok(mesh_script(&pool, PLATE "Delete Physicals; Physical Surface(9) = {1};\n", &mesh));
  assert_near(check_mesh(&mesh).measure, 1, 1e-14);
  assert_holds(notices->last, "no Physical Surface");
}

static void scripts_from_windows_are_run_whole(void **state) {
  (void)state;
  SCRATCH(pool);
  Mesh mesh;
  Bytes plate = read_file(&pool, FIXTURE("plate.geo"));
  assert_ok(mesh_saved_script(&pool, save_on_windows(&pool, plate, "\xFF\xFE", 2), &mesh));
  check_plate(&mesh);
  plate.data[--plate.size] = '\0';
  *strrchr(plate.data, '\n') = ' '; /* two statements, and no line end */
  assert_ok(mesh_saved_script(&pool, plate, &mesh));
  check_plate(&mesh);
  const Notices *notices = listen_for_notices();
  assert_ok(mesh_script(&pool, PLATE "a = 1; b = 2;", &mesh));
  assert_holds(notices->last, "add a line end");
}

static void faulty_scripts_are_refused(void **state) {
  (void)state;
  SCRATCH(pool);
  Mesh mesh;
  assert_refused(mesh_script(&pool, PLATE "Line(9) = {;\n", &mesh), "line 2: syntax error");
  assert_refused(mesh_script(&pool, "\r\na = \u22121;\r\n", &mesh),
                 "gmsh failed: line 2: syntax error at a typographic sign");
  assert_refused(mesh_script(&pool, "Point(1) = {0, 0, 0};\n", &mesh), "makes no surface");
  assert_ok(mesh_script(&pool, PLATE "Physical Surface(\"clay\") = {9};\n", &mesh));
  int group;
  assert_refused(labels_find(&mesh.labels, GROUP_OF_CELLS, "clay", &group), "'clay' is empty");
  assert_refused(load(&pool, FIXTURE("Plate.GEO"), &mesh), "did you mean 'plate.geo'?");
  assert_refused(load(&pool, FIXTURE("plate-40"), &mesh), "did you mean 'plate-40.msh'?");
  assert_refused(mesh_script(&pool, PLATE "Exit;\n", &mesh), "saved no mesh");
  assert_refused(load(&pool, "missing.geo", &mesh), "cannot open");
  assert_refused(load(&pool, "/dev/zero", &mesh), "device");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_format_gives_the_plate),
      cmocka_unit_test(curved_quadrilaterals_give_two_notices),
      cmocka_unit_test(files_from_windows_are_read),
      cmocka_unit_test(lines_may_end_in_a_carriage_return),
      cmocka_unit_test(a_file_cut_anywhere_is_refused),
      cmocka_unit_test(one_piece_of_a_split_mesh_is_refused),
      cmocka_unit_test(the_shipped_meshes_are_as_described),
      cmocka_unit_test_setup_teardown(scripts_keep_groups_and_periodic_sides, enter_folder,
                                      leave_folder),
      cmocka_unit_test_setup_teardown(scripts_from_windows_are_run_whole, enter_folder,
                                      leave_folder),
      cmocka_unit_test_setup_teardown(faulty_scripts_are_refused, enter_folder, leave_folder)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
