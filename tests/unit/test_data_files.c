/* Text decoding, point lists, polygons and rasters. */
#include "input_checks.h"

#include "base/text.h"
#include "case/points.h"
#include "case/polygon.h"
#include "case/raster.h"

#define LITERAL(text)                                                                              \
  { text, sizeof(text) - 1 }

static void every_encoding_gives_the_same_text(void **state) {
  static const Bytes files[] = {LITERAL("x\xC3\xA9\n1\n"),
                                LITERAL("\xEF\xBB\xBFx\xC3\xA9\r\n1\r\n\x1A"),
                                LITERAL("x\xE9\r1\r"),
                                LITERAL("\xFF\xFEx\0\xE9\0\r\0\n\0\x31\0\n\0"),
                                LITERAL("\xFE\xFF\0x\0\xE9\0\n\0\x31\0\n"),
                                LITERAL("x\0\xE9\0\n\0\x31\0\n\0"),
                                LITERAL("\xFF\xFE\0\0x\0\0\0\xE9\0\0\0\n\0\0\0\x31\0\0\0\n\0\0\0")};
  (void)state;
  SCRATCH(pool);
  char *text;
  for (int i = 0; i < COUNT_OF(files); i++) {
    assert_ok(text_decode(&pool, "file", files[i].data, files[i].size, &text));
    assert_string_equal(text, "x\u00E9\n1\n");
  }
  assert_ok(text_decode(&pool, "file", "\x96\x81", 2, &text));
  assert_string_equal(text, "\u2013\uFFFD");
  assert_refused(text_decode(&pool, "file", "abc\0defg", 8, &text), "file: not a text file");
  assert_refused(text_decode(&pool, "file", "\xFF\xFEx", 3, &text), "not valid UTF-16LE");
}

static void numbers_read_back_to_the_same_bits(void **state) {
  (void)state;
  uint64_t seed = 1;
  assert_string_equal(text_from_number(0.1).text, "0.1");
  for (int i = 0; i < 1000; i++) {
    const double value = exp(random_between(&seed, -700, 700));
    const NumberText number = text_from_number(value);
    double again = 0;
    assert_int_equal(text_read_number(number.text, ".", &again), strlen(number.text));
    assert_true(again == value);
  }
}

static void expect_points(const char *file, int dimension, const Point wanted[2]) {
  SCRATCH(pool);
  PointList list;
  assert_ok(points_parse(&pool, file, bytes_of(file), dimension, &list));
  assert_int_equal(list.count, 2);
  assert_memory_equal(list.points, wanted, 2 * sizeof *wanted);
}

static void point_lists_are_read_as_people_save_them(void **state) {
  static const char *const files[] = {
      "x,y\n0.5,-1.25\n2,3\n",
      "0.5,-1.25\n2,3",
      "Probes along x and y, run 3\n\n X , Y \r\n\r\n0.5, \u22121.25\r\n,\r\n2, 3,\r\n",
      "sep=;\nx;y\n0,5;-1,250\n2;3\n",
      "y\tname\tx\n-1,25\t\t0,5\n3\tb c\t2\n",
      "# y x\n-1.25   5e-1\n# remark\n  3 +2\n",
      "# the x and y of each probe\n0.5,-1.25\n2,3\n",
      "My probes\n0,5 -1,25\n2 3\n",
      "id,\"x (m)\",y [m],z\n1,\"0,5\",\"-1,25\",9\n2,2,3,9\n",
      "name,x,y\n-,m,m\n\"a, b\",0.5,-1.25\nc,2,3\n",
      "id,Y position,x_pos (m)\n1,-1.25,0.5\n2,3,2\n",
      "lon,lat,Y,X,wind_x\n7,8,-1.25,0.5,9\n7,8,3,2,9\n",
      "y (m)  x (m)\n-1.25 0.5\n3 2\n",
      "# y,x\n-1.25 0.5 # the start\n3 2\n",
      "% y x\n-1.25;0.5\n% remark\n3;2\n",
      "Profile along x, run three\n0.5,-1.25\n2,3\n",
      "A,0.5,-1.25\nB,2,3\n",
      "Northing,Easting\n-1.25,0.5\n3,2\n"};
  static const Point wanted[] = {{0.5, -1.25}, {2, 3}};
  (void)state;
  SCRATCH(pool);
  PointList list;
  for (int i = 0; i < COUNT_OF(files); i++) expect_points(files[i], 2, wanted);
  assert_ok(points_parse(&pool, "f", bytes_of(files[2]), 2, &list));
  assert_true(list.lines[0] == 5 && list.lines[1] == 7);
}

static void on_an_interval_y_may_be_absent(void **state) {
  static const char *const files[] = {"x\n0.5\n2\n", "0,5\n2\n", "x,y\n0.5,0\n2,0\n", "0.5 0\n2 0",
                                      "east end,0.5\nfar,2\n"};
  static const Point wanted[] = {{0.5, 0}, {2, 0}};
  (void)state;
  SCRATCH(pool);
  PointList list;
  for (int i = 0; i < COUNT_OF(files); i++) expect_points(files[i], 1, wanted);
  assert_refused(points_parse(&pool, "f", bytes_of("x,y\n1,2\n"), 1, &list), "f:2: y is 2");
}

static void doubtful_point_lists_are_refused(void **state) {
  static const char *const cases[][2] = {{"x,y\n", "holds no points"},
                                         {"x,z\n1,2\n", "no column y"},
                                         {"x,y,X\n1,2,3\n", "f:1: two columns"},
                                         {"x,y\n0,5,0,25\n", "f:2: has 4 columns instead of 2"},
                                         {"1,0.5,0.25\n", "f:1: cannot tell which of 3 numbers"},
                                         {"x;y\n1,234;2\n", "f:2: the comma in '1,234'"},
                                         {"x;y\n0,5;1.234\n", "f:2: the point in '1.234'"},
                                         {"0.5,O.5\n1,2\n", "f:1: expected two numbers"},
                                         {"(0.5, 1)\n1,2\n", "f:1: expected two numbers"},
                                         {"inf,inf\n1,2\n", "f:1: expected two numbers"},
                                         {"x;y\n0,5\n", "f:2: has no y"},
                                         {"x_a,y_a,x_b,y_b\n1,2,3,4\n", "f:1: two columns"},
                                         {"x,y\n1,2\n3\n", "f:3: has no y"},
                                         {"x,y\n1,nan\n", "f:2: y is 'nan'"},
                                         {"x,y\n#DIV/0!,1\n1,2\n", "f:2: x is '#DIV/0!'"},
                                         {"#N/A,#N/A\n1,2\n", "f:1: expected two numbers"},
                                         {"n,x,y\na,1,2\nTotal,1,2\n", "f:3: this row looks like"},
                                         {"n,x,y\n\"a,1,2\n\"b\",1,2\n", "f:2: a quotation"},
                                         {"n,x,y\n\"a\nb\",1,2\nc,1\n", "f:4: has no y"}};
  (void)state;
  SCRATCH(pool);
  PointList list;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(points_parse(&pool, "f", bytes_of(cases[i][0]), 2, &list), cases[i][1]);
}

static void points_keep_their_names(void **state) {
  static const char *const files[] = {"id,x,y,Name\n1,0,0,\"a 1 # \"\"b\"\",\r\nc\"\n2,1,1,\n",
                                      "\"a 1 # \"\"b\"\",\nc\";0;0\n;1;1\n"};
  (void)state;
  SCRATCH(pool);
  PointList list;
  for (int i = 0; i < COUNT_OF(files); i++) {
    assert_ok(points_parse(&pool, "f", bytes_of(files[i]), 2, &list));
    assert_int_equal(list.count, 2);
    assert_string_equal(list.names[0], "a 1 # \"b\",\nc");
    assert_string_equal(list.names[1], "");
  }
  assert_ok(points_parse(&pool, "f", bytes_of("x,y,z\n1,2,3\n"), 2, &list));
  assert_null(list.names);
}

static Status polygon_parse(Pool *pool, const char *name, Bytes bytes, Polygon *polygon) {
  PointList list;
  TRY(points_parse(pool, name, bytes, 2, &list));
  return polygon_from_points(pool, name, &list, polygon);
}

static void polygons_close_themselves(void **state) {
  static const char *const files[] = {"0,0\n1,0\n0,1\n", "0,0\n0,0\n1,0\n0,1\n0,0\n0,0\n",
                                      "0,0\n1,0\n0,1\n0,-2e-16\n"};
  static const Point wanted[3][2] = {{{0, 0}, {1, 0}}, {{1, 0}, {0, 1}}, {{0, 1}, {0, 0}}};
  (void)state;
  SCRATCH(pool);
  Polygon polygon;
  for (int i = 0; i < COUNT_OF(files); i++) {
    assert_ok(polygon_parse(&pool, "f", bytes_of(files[i]), &polygon));
    assert_int_equal(polygon.count, 3);
    assert_memory_equal(polygon.edges, wanted, sizeof wanted);
  }
  assert_refused(polygon_parse(&pool, "f", bytes_of("0,0\n1,1\n2,2\n"), &polygon),
                 "f:1: the outline");
}

#define GRID "ncols 3\nnrows 2\nxllcorner -1\nyllcorner 2\ncellsize 0.5\n" /* five lines */

static void rasters_are_read_as_people_save_them(void **state) {
  static const char *const files[] = {
      GRID "NODATA_value -1\n1 2.5 -1\n4 5 -6\n",
      GRID "1 2.5\n-9999\n\n4 5\n\u22126",
      GRID "1,2.5,NaN\n4,5,-6\n",
      GRID "NODATA_value None\n1,\"2,5\",NA\n4,5,-6\n",
      GRID "1, 2.5, nan\n4, 5, -6\n",
      GRID "nodata_value -3.4028234663852886e+38\n1 2.5 -3.40282e+38\n4 5 -6\n",
      "Speed in 2024\r\nNROWS;2;\r\nNCOLS;3;\r\nXLLCENTER;-0,75;\r\nYLLCENTER;2,25;\r\nDX;0,5;\r\n"
      "DY;0,5;\r\n1;2,5;-9999\r\n4\t5\t-6\r\n"};
  (void)state;
  SCRATCH(pool);
  for (int i = 0; i < COUNT_OF(files); i++) {
    Raster raster;
    assert_ok(raster_parse(&pool, files[i], bytes_of(files[i]), &raster));
    assert_true(raster.columns == 3 && raster.rows == 2);
    assert_true(raster.low.x == -1 && raster.low.y == 2 && raster.pixel.y == 0.5);
    assert_true(raster.values[1] == 2.5 && isnan(raster.values[2]) && raster.values[5] == -6);
  }
}

static void doubtful_rasters_are_refused(void **state) {
  static const char *const cases[][2] = {
      {"1 2 3\n", "the header lacks 'ncols'"},
      {"ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ndx 1\n1\n", "the header lacks 'dy'"},
      {"ncols 2.5\n", "f:1: ncols is 2.5"},
      {"cellsize 0\n", "f:1: cellsize is 0"},
      {GRID "xllcenter 0\n", "f:6: xllcenter repeats what line 3 gives"},
      {GRID "nodata_vlue 0\n", "f:6: unknown keyword"},
      {GRID "1 2 3\n4 5\n", "f:7: the header promises 2 rows of 3 values, but there are 5"},
      {GRID "1 2 3\n4 5,5\n", "but there are 5"},
      {GRID "1 2 3 4\n5 6 7\n", "f:6: the header promises"},
      {GRID "1 2 3 4\n5 6\n", "f:6: has 4 values"},
      {GRID "1 2\n3 4\n5 6\n", "ncols and nrows"},
      {GRID "1 2 3\n4 five 6\n", "f:7: 'five' is not a number"},
      {GRID "1 2 3\n4 1,250 6\n", "f:7: the comma in '1,250'"}};
  (void)state;
  SCRATCH(pool);
  Raster raster;
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_refused(raster_parse(&pool, "f", bytes_of(cases[i][0]), &raster), cases[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_encoding_gives_the_same_text),
                                     cmocka_unit_test(numbers_read_back_to_the_same_bits),
                                     cmocka_unit_test(point_lists_are_read_as_people_save_them),
                                     cmocka_unit_test(on_an_interval_y_may_be_absent),
                                     cmocka_unit_test(doubtful_point_lists_are_refused),
                                     cmocka_unit_test(points_keep_their_names),
                                     cmocka_unit_test(polygons_close_themselves),
                                     cmocka_unit_test(rasters_are_read_as_people_save_them),
                                     cmocka_unit_test(doubtful_rasters_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
