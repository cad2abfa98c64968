/* Fields on the square from (0, 0) to (4, 4), whose triangles are dealt out to the ranks. */
#include "input_checks.h"

#include "parallel/agree.h"
#include "space/fields.h"

#include <stdio.h>
#include <unistd.h>

enum { SIDE = 4, NO_HOLE = -1 };
enum { NOWHERE, ROCK, SOIL, WET_SOIL, ON_RIVER, LABEL_COUNT };

static Point RIVER[][2] = {{{0, 1}, {2, 1}}, {{2, 1}, {2, 3}}};
static Group GROUPS[] = {{GROUP_OF_CELLS, 1, "rock", 1, 0, NULL},
                         {GROUP_OF_CELLS, 2, "soil", 1, 0, NULL},
                         {GROUP_OF_CELLS, 3, "wet", 1, 0, NULL},
                         {GROUP_OF_FACES, 4, "river", 2, 0, RIVER}};
static int FIRST_MEMBER[] = {0, 0, 1, 2, 4, 5}, MEMBERS[] = {0, 1, 1, 2, 3};

/* Unit squares cut along the rising diagonal. The triangles numbered from `hole` to `hole_end`
 * are left out. Rock lies left of x = 2, and the soil is wet above y = 3. */
static Domain square(int hole, int hole_end) {
  static Point corners[2 * SIDE * SIDE][3];
  static Label regions[2 * SIDE * SIDE];
  Domain domain = {.comm = MPI_COMM_WORLD,
                   .shape = SHAPE_TRIANGLE,
                   .faces = 3,
                   .high = {SIDE, SIDE},
                   .corner = corners[0],
                   .region = regions,
                   .labels = {COUNT_OF(GROUPS), LABEL_COUNT, GROUPS, FIRST_MEMBER, MEMBERS}};
  for (int id = comm_rank(domain.comm); id < COUNT_OF(regions); id += comm_size(domain.comm)) {
    if (id >= hole && id <= hole_end) continue;
    const int x = id / 2 % SIDE, y = id / 2 / SIDE, upper = id % 2;
    const Point triangle[3] = {{x, y}, {x + 1, y + upper}, {x + 1 - upper, y + 1}};
    memcpy(corners[domain.owned], triangle, sizeof triangle);
    regions[domain.owned++] = x < 2 ? ROCK : y < 3 ? SOIL : WET_SOIL;
  }
  return domain;
}

/* Creates the field `f: {DEFINITION}`, where `data` names a file that holds `content`. */
static Status create(Pool *pool, Domain domain, const char *definition, const char *content,
                     Fields **fields) {
  char folder[] = P_tmpdir "/hjdg-fields-XXXXXX", *text, *path;
  assert_non_null(mkdtemp(folder));
  assert_ok(pool_format(pool, &path, "%s/data", folder));
  if (content) assert_ok(file_replace(path, content, strlen(content)));
  assert_ok(pool_format(pool, &text,
                        "mesh: a\nhamiltonian: f\ninitial: x\nend_time: 1\nfields: {f: {%s}}",
                        definition));
  Case problem;
  assert_ok(case_parse(pool, (CaseSource){"case", folder, text, strlen(text), .setting_count = 0},
                       &problem));
  const Status status = fields_create(pool, &problem, &domain, fields);
  unlink(path);
  rmdir(folder);
  return status;
}

static const Fields *created(Pool *pool, const char *definition, const char *content) {
  Fields *fields = NULL;
  assert_ok(create(pool, square(NO_HOLE, NO_HOLE), definition, content, &fields));
  return fields;
}

static double value_at(const Fields *fields, double x, double y, Label region) {
  double value = NAN;
  fields_evaluate(fields, 0, 1, &(Point){x, y}, &region, &value);
  return value;
}

static void a_raster_is_bilinear_and_flat_at_the_rim(void **state) {
  (void)state;
  SCRATCH(pool);
  /* x y + x at the centres (1, 1) to (3, 3) */
  const Fields *fields = created(
      &pool, "raster: data", "ncols 2\nnrows 2\nxllcenter 1\nyllcenter 1\ncellsize 2\n4 12\n2 6");
  uint64_t seed = 1;
  for (int i = 0; i < 200; i++) {
    const double x = random_between(&seed, 0, SIDE), y = random_between(&seed, 0, SIDE);
    const double inner_x = fmin(fmax(x, 1), 3), inner_y = fmin(fmax(y, 1), 3);
    assert_close(value_at(fields, x, y, ROCK), inner_x * inner_y + inner_x, 1e-14, "raster");
  }
}

static void a_raster_must_cover_the_mesh(void **state) {
  (void)state;
  SCRATCH(pool);
  Fields *fields;
  const Domain domain = square(NO_HOLE, NO_HOLE);
  assert_refused(create(&pool, domain, "raster: data",
                        "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0.5\ncellsize 4\n1", &fields),
                 "covers x from 0 to 4 and y from 0.5 to 4.5, but the mesh has");
  assert_refused(create(&pool, domain, "raster: data", NULL, &fields), "case:5: fields.f: ");
  assert_ok(create(&pool, domain, "raster: data",
                   "ncols 3\nnrows 1\nxllcorner 0\nyllcorner 0\ndx 1.33333\ndy 4\n1 2 3", &fields));
}

/* The plane x + 10 y, on so many pixels that a rank's two cells, one a ghost, leave most out. */
static void a_rank_keeps_the_raster_around_its_cells_only(void **state) {
  enum { COLUMNS = 256, ROWS = 250, ROOM = 1 << 21 };
  (void)state;
  SCRATCH(pool);
  const Point pixel = {(double)SIDE / COLUMNS, (double)SIDE / ROWS};
  char *grid = pool_allocate(&pool, ROOM, 1);
  int length =
      snprintf(grid, ROOM, "ncols %d\nnrows %d\nxllcorner 0\nyllcorner 0\ndx %.9f\ndy %.9f\n",
               COLUMNS, ROWS, pixel.x, pixel.y);
  for (int row = ROWS - 1; row >= 0; row--)
    for (int column = 0; column < COLUMNS; column++)
      length += snprintf(grid + length, ROOM - length, "%.9f%c",
                         (column + 0.5) * pixel.x + 10 * (row + 0.5) * pixel.y,
                         column + 1 < COLUMNS ? ' ' : '\n');
  Domain domain = square(NO_HOLE, NO_HOLE);
  const double left = 0.5 * (1 + comm_rank(domain.comm)), size = 0.5; /* on the edges of tiles */
  Point corners[2][3] = {{{left, 0.5}, {left + size, 0.5}, {left, 1}},
                         {{3, 3}, {3.5, 3}, {3, 3.5}}};
  domain.corner = corners[0];
  domain.owned = domain.ghosts = 1;
  Fields *fields;
  assert_ok(create(&pool, domain, "raster: data", grid, &fields));
  uint64_t seed = 1;
  for (int i = 0; i < 2000; i++) {
    const double x = corners[i % 2][0].x + size * random_between(&seed, -0.01, 1.01);
    const double y = corners[i % 2][0].y + size * random_between(&seed, -0.01, 1.01);
    assert_close(value_at(fields, x, y, ROCK), x + 10 * y, 1e-8, "near a cell");
  }
  assert_true(isnan(value_at(fields, 0.5, 3, ROCK)));
}

static void no_data_is_allowed_only_off_the_mesh(void **state) {
  /* Pixels of 0.5 by 0.5. The last column lies outside, and the gap in the square (0, 0) to (1, 1)
   * touches its diagonal from below at one corner. */
  static const char grid[] =
      "ncols 9\nnrows 8\nxllcorner 0\nyllcorner 0\ncellsize 0.5\nnodata_value 0\n"
      "7 7 7 7 7 7 7 7 0\n7 7 7 7 7 7 7 7 0\n7 7 7 7 7 7 7 7 0\n"
      "7 7 7 7 7 7 7 7 0\n7 7 7 7 7 7 7 7 0\n7 7 7 7 7 7 7 7 0\n"
      "7 7 7 7 7 7 7 7 0\n7 0 7 7 7 7 7 7 0\n";
  (void)state;
  SCRATCH(pool);
  Fields *fields;
  assert_refused(create(&pool, square(1, 1), "raster: data", grid, &fields),
                 "no data in row 8, column 2, around (0.75, 0.25)");
  assert_ok(create(&pool, square(0, 0), "raster: data", grid, &fields));
  static const Point beside[] = {{0.5, 0.5}, {0.6, 0.6}, {1, 0.25}, {4, 0}, {4, 2.1}};
  for (int i = 0; i < COUNT_OF(beside); i++)
    assert_close(value_at(fields, beside[i].x, beside[i].y, ROCK), 7, 1e-15, "beside a gap");
}

static void regions_jump_at_their_borders(void **state) {
  static const char *const refused[][2] = {{"regions: {rock: 1}", "no value for the region 'soil'"},
                                           {"regions: {clay: 1}", "no group of cells 'clay'"},
                                           {"regions: {rock: 1, soil: 2, wet: 3}", "lies in both"}};
  (void)state;
  SCRATCH(pool);
  const Fields *named = created(&pool, "regions: {rock: 0.05, 2: 1}", NULL);
  assert_true(value_at(named, 2, 1, ROCK) == 0.05 && value_at(named, 2, 1, SOIL) == 1);
  const Fields *rest = created(&pool, "regions: {default: 3, wet: 4}", NULL);
  assert_true(value_at(rest, 3, 3, SOIL) == 3 && value_at(rest, 3, 3, WET_SOIL) == 4);
  Fields *fields;
  for (int i = 0; i < COUNT_OF(refused); i++)
    assert_refused(create(&pool, square(NO_HOLE, NO_HOLE), refused[i][0], NULL, &fields),
                   refused[i][1]);
}

static void distance_is_to_the_nearest_point_of_the_curve(void **state) {
  (void)state;
  SCRATCH(pool);
  const Fields *fields = created(&pool, "distance: river", NULL);
  assert_close(value_at(fields, 0.5, 0.25, ROCK), 0.75, 0, "beside an edge");
  assert_close(value_at(fields, 3, 0, SOIL), sqrt(2), 0, "off a corner");
  assert_close(value_at(fields, 2, 4, SOIL), 1, 0, "past the end");
}

static void a_polygon_is_negative_inside_and_may_have_holes(void **state) {
  static const char *const files[] = {
      "0,2\n2,0\n4,2\n2,4\n0,2\n1.5,1.5\n2.5,1.5\n2.5,2.5\n1.5,2.5\n",
      "2,4\n4,2\n2,0\n0,2\n2,4\n1.5,1.5\n2.5,1.5\n2.5,2.5\n1.5,2.5\n"};
  (void)state;
  SCRATCH(pool);
  for (int i = 0; i < COUNT_OF(files); i++) {
    const Fields *fields = created(&pool, "polygon: data", files[i]);
    assert_close(value_at(fields, 1.25, 2, ROCK), -0.25, 1e-15, "level with two corners");
    assert_close(value_at(fields, 2, 2, ROCK), 0.5, 1e-15, "in the hole");
    assert_close(value_at(fields, 0, 0, ROCK), sqrt(2), 1e-15, "level with the lowest corner");
  }
}

static void a_fine_polygon_gives_the_distance_to_its_circle(void **state) {
  enum { CORNERS = 5000, LINE_SIZE = 64 };
  (void)state;
  SCRATCH(pool);
  static char file[CORNERS * LINE_SIZE];
  for (int i = 0, length = 0; i < CORNERS; i++)
    length += snprintf(file + length, LINE_SIZE, "%.17g,%.17g\n", 2 + cos(2 * M_PI * i / CORNERS),
                       2 + sin(2 * M_PI * i / CORNERS));
  const Fields *fields = created(&pool, "polygon: data", file);
  const double sagitta = 1 - cos(M_PI / CORNERS);
  uint64_t seed = 1;
  for (int i = 0; i < 5000; i++) {
    const double x = random_between(&seed, 0, SIDE), y = random_between(&seed, 0, SIDE);
    assert_close(value_at(fields, x, y, ROCK), hypot(x - 2, y - 2) - 1, sagitta, "circle");
  }
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_raster_is_bilinear_and_flat_at_the_rim),
      cmocka_unit_test(a_raster_must_cover_the_mesh),
      cmocka_unit_test(a_rank_keeps_the_raster_around_its_cells_only),
      cmocka_unit_test(no_data_is_allowed_only_off_the_mesh),
      cmocka_unit_test(regions_jump_at_their_borders),
      cmocka_unit_test(distance_is_to_the_nearest_point_of_the_curve),
      cmocka_unit_test(a_polygon_is_negative_inside_and_may_have_holes),
      cmocka_unit_test(a_fine_polygon_gives_the_distance_to_its_circle)};
  MPI_Init(&argc, &argv);
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failures;
}
