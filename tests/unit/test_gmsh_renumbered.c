/* One periodic mesh, renumbered at random and written in every encoding, size and place. These
 * include forms that Gmsh does not save on request: the other byte order, and binary 4.0. */
#include "mesh_checks.h"

#include "base/hash.h"

#include <inttypes.h>
#include <stdlib.h>

enum { SIDE = 5, ROW = SIDE + 1, NODES = ROW * ROW, CELLS = 2 * SIDE * SIDE, TRIANGLE_TYPE = 2 };

typedef struct {
  int version; /* 22, 40 or 41 */
  bool binary, swapped;
  int size_bytes;
} Encoding;

typedef struct {
  double scale;
  Point origin;
} Placement;

typedef struct {
  Encoding encoding;
  Placement placement;
  uint64_t random;
  FILE *stream;
  int node_order[NODES], cell_order[CELLS], tag[NODES];
} Writer;

static int random_below(Writer *writer, int limit) {
  writer->random = hash_word(writer->random, 0);
  return (int)(writer->random % limit);
}

static void shuffle(Writer *writer, int *order, int count) {
  for (int i = 0; i < count; i++) {
    const int other = random_below(writer, i + 1);
    order[i] = other < i ? order[other] : i;
    order[other] = i;
  }
}

static void put_bytes(Writer *writer, const void *value, int size) {
  for (int i = 0; i < size; i++)
    fputc(((const char *)value)[writer->encoding.swapped ? size - 1 - i : i], writer->stream);
}

static void put_integer(Writer *writer, int64_t value, int size) {
  if (!writer->encoding.binary)
    fprintf(writer->stream, "%" PRId64 " ", value);
  else
    put_bytes(writer, size == 4 ? (void *)&(int32_t){(int32_t)value} : (void *)&value, size);
}

/* `kinds` has a letter for each value: i for an int, s for a size_t, t for a tag. */
static void put(Writer *writer, const char *kinds, const int *values) {
  for (; *kinds; kinds++, values++) {
    const bool wide = *kinds == 's' || (*kinds == 't' && writer->encoding.version == 41);
    put_integer(writer, *values, wide ? writer->encoding.size_bytes : 4);
  }
}

static void put_double(Writer *writer, double value) {
  if (writer->encoding.binary)
    put_bytes(writer, &value, sizeof value);
  else
    fprintf(writer->stream, "%.17g ", value);
}

/* Opens a section with one block on surface 1. */
static void put_counts(Writer *writer, const char *section, int kind, int count) {
  fprintf(writer->stream, "$%s\n", section);
  if (writer->encoding.version == 22) fprintf(writer->stream, "%d\n", count);
  if (writer->encoding.version == 40) put(writer, "ssiiis", (int[]){1, count, 1, 2, kind, count});
  if (writer->encoding.version == 41)
    put(writer, "ssssiiis", (int[]){1, count, 1, 100 * NODES, 2, 1, kind, count});
}

/* In the unit square, with wavy sides. */
static Point unit_place(int node) {
  const int column = node % ROW, row = node / ROW;
  return (Point){(column + 0.2 * sin(row % SIDE)) / SIDE, (row + 0.2 * sin(column % SIDE)) / SIDE};
}

static void put_nodes(Writer *writer) {
  const Placement placement = writer->placement;
  const bool tags_first = writer->encoding.version == 41;
  put_counts(writer, "Nodes", 0, NODES);
  for (int i = 0; tags_first && i < NODES; i++)
    put(writer, "t", &writer->tag[writer->node_order[i]]);
  for (int i = 0; i < NODES; i++) {
    const int node = writer->node_order[i];
    const double noise = 1e-11 * random_below(writer, 100);
    if (!tags_first) put(writer, "t", &writer->tag[node]);
    put_double(writer, placement.origin.x + placement.scale * (unit_place(node).x + noise));
    put_double(writer, placement.origin.y + placement.scale * (unit_place(node).y - noise));
    put_double(writer, placement.scale);
  }
  fputs("\n$EndNodes\n", writer->stream);
}

static int corner_node(int cell, int corner) {
  const int steps[2][3] = {{0, 1, ROW + 1}, {0, ROW + 1, ROW}};
  return cell / 2 / SIDE * ROW + cell / 2 % SIDE + steps[cell % 2][corner % 3];
}

static void put_elements(Writer *writer) {
  const Encoding encoding = writer->encoding;
  put_counts(writer, "Elements", TRIANGLE_TYPE, CELLS);
  if (encoding.version == 22 && encoding.binary)
    put(writer, "iii", (int[]){TRIANGLE_TYPE, CELLS, 0});
  for (int i = 0; i < CELLS; i++) {
    put(writer, encoding.version == 22 && !encoding.binary ? "tii" : "t",
        (int[]){CELLS - i, TRIANGLE_TYPE, 0});
    const int first = random_below(writer, 3), turn = 1 + random_below(writer, 2);
    for (int corner = 0; corner < 3; corner++)
      put(writer, "t", &writer->tag[corner_node(writer->cell_order[i], first + turn * corner)]);
  }
  fputs("\n$EndElements\n", writer->stream);
}

static void put_periodic(Writer *writer) {
  if (writer->encoding.version == 22) writer->encoding.binary = false;
  fputs("$Periodic\n", writer->stream);
  put(writer, "t", (int[]){2});
  for (int axis = 0; axis < 2; axis++) {
    put(writer, "iii", (int[]){1, 3 + axis, 1 + axis});
    if (writer->encoding.version == 41) put(writer, "s", (int[]){0});
    put(writer, "s", (int[]){ROW});
    const int along = axis ? 1 : ROW, across = SIDE * (axis ? ROW : 1);
    const int copy = across * random_below(writer, 2);
    for (int i = 0; i < ROW; i++)
      put(writer, "tt",
          (int[]){writer->tag[i * along + copy], writer->tag[i * along + across - copy]});
  }
  fputs("\n$EndPeriodic\n", writer->stream);
}

static Bytes write_mesh(Writer *writer) {
  Bytes bytes = {0};
  const Encoding encoding = writer->encoding;
  shuffle(writer, writer->node_order, NODES);
  shuffle(writer, writer->cell_order, CELLS);
  shuffle(writer, writer->tag, NODES);
  const int spacing = random_below(writer, 2) ? 1 : 97;
  for (int node = 0; node < NODES; node++) writer->tag[node] = 1 + spacing * writer->tag[node];
  writer->stream = open_memstream(&bytes.data, &bytes.size);
  fprintf(writer->stream, "$MeshFormat\n%g %d %d\n", encoding.version / 10.0, encoding.binary,
          encoding.size_bytes);
  if (encoding.binary) put(writer, "i", (int[]){1});
  fputs("\n$EndMeshFormat\n", writer->stream);
  put_nodes(writer);
  put_elements(writer);
  put_periodic(writer);
  fclose(writer->stream);
  return bytes;
}

/* Whether two cells of the unnumbered mesh share an edge, on the torus. */
static bool share_an_edge(int cell, int other) {
  int shared = 0;
  for (int i = 0; i < 9; i++) {
    const int a = corner_node(cell, i / 3), b = corner_node(other, i);
    shared += a % ROW % SIDE == b % ROW % SIDE && a / ROW % SIDE == b / ROW % SIDE;
  }
  return shared == 2;
}

/* The cell of the unnumbered mesh that lies where this one does. */
static int original_cell(const Mesh *mesh, Placement placement, LocalIndex cell) {
  const Point centre = point_difference(mesh_centre(mesh, cell), placement.origin);
  const Point sought = {3 * centre.x / placement.scale, 3 * centre.y / placement.scale};
  for (int original = 0; original < CELLS; original++) {
    Point sum = {0, 0};
    for (int corner = 0; corner < 3; corner++)
      sum = point_sum(sum, unit_place(corner_node(original, corner)));
    if (point_distance(sum, sought) < 1e-7) return original;
  }
  fail_msg("cell %d has moved", cell);
  return 0;
}

static void check_renumbered(Writer writer) {
  SCRATCH(pool);
  const Bytes bytes = write_mesh(&writer);
  Mesh mesh;
  assert_ok(pool_defer(&pool, free, bytes.data));
  assert_ok(mesh_parse(&pool, &(Case){.mesh.file = "m.msh"}, bytes, &mesh));
  const MeshTotals totals = check_mesh(&mesh);
  const double scale = writer.placement.scale;
  assert_int_equal(mesh.cells, CELLS);
  assert_near(totals.measure / (scale * scale), 1, 1e-8);
  assert_int_equal(totals.boundary_faces, 0);
  assert_int_equal(mesh.periodic_pairs, 2 * SIDE);
  assert_int_equal(mesh.rotated_pairs, 0);
  int original[CELLS];
  for (int cell = 0; cell < CELLS; cell++)
    original[cell] = original_cell(&mesh, writer.placement, cell);
  for (int slot = 0; slot < 3 * CELLS; slot++)
    assert_true(share_an_edge(original[slot / 3], original[mesh.neighbour[slot]]));
}

static void numbering_encoding_and_place_are_no_matter(void **state) {
  (void)state;
  const Encoding encodings[] = {{22, false, false, 8}, {22, true, false, 8}, {22, true, true, 8},
                                {40, false, false, 8}, {40, true, false, 8}, {40, true, true, 8},
                                {41, false, false, 8}, {41, true, false, 8}, {41, true, true, 8},
                                {41, true, false, 4},  {41, true, true, 4}};
  const Placement placements[] = {{1, {0, 0}}, {1e-6, {0, 0}}, {1e6, {-3e6, 0}}, {10, {5e5, 4e6}}};
  const Notices *notices = listen_for_notices();
  uint64_t seed = 0;
  for (int round = 0; round < 10; round++)
    for (int i = 0; i < COUNT_OF(encodings); i++)
      for (int j = 0; j < COUNT_OF(placements); j++)
        check_renumbered(
            (Writer){.encoding = encodings[i], .placement = placements[j], .random = seed++});
  assert_int_equal(notices->count, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(numbering_encoding_and_place_are_no_matter)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
