/* The section of elements, which become triangles and the lines of groups. */
#include "mesh/gmsh_sections.h"

#include <inttypes.h>

typedef struct {
  int corners, nodes; /* the corners come first; further nodes curve the element */
} ElementType;

enum { POINT = 1, LINE, TRIANGLE, QUAD };

/* Gmsh's types of dimension up to 2 and order up to 10, complete or not. */
static const ElementType TYPES[] = {
    [15] = {POINT, 1},     [1] = {LINE, 2},       [8] = {LINE, 3},       [26] = {LINE, 4},
    [27] = {LINE, 5},      [28] = {LINE, 6},      [62] = {LINE, 7},      [63] = {LINE, 8},
    [64] = {LINE, 9},      [65] = {LINE, 10},     [66] = {LINE, 11},     [2] = {TRIANGLE, 3},
    [9] = {TRIANGLE, 6},   [20] = {TRIANGLE, 9},  [21] = {TRIANGLE, 10}, [22] = {TRIANGLE, 12},
    [23] = {TRIANGLE, 15}, [24] = {TRIANGLE, 15}, [25] = {TRIANGLE, 21}, [42] = {TRIANGLE, 28},
    [43] = {TRIANGLE, 36}, [44] = {TRIANGLE, 45}, [45] = {TRIANGLE, 55}, [46] = {TRIANGLE, 66},
    [52] = {TRIANGLE, 18}, [53] = {TRIANGLE, 21}, [54] = {TRIANGLE, 24}, [55] = {TRIANGLE, 27},
    [56] = {TRIANGLE, 30}, [3] = {QUAD, 4},       [10] = {QUAD, 9},      [16] = {QUAD, 8},
    [36] = {QUAD, 16},     [37] = {QUAD, 25},     [38] = {QUAD, 36},     [39] = {QUAD, 12},
    [40] = {QUAD, 16},     [41] = {QUAD, 20},     [47] = {QUAD, 49},     [48] = {QUAD, 64},
    [49] = {QUAD, 81},     [50] = {QUAD, 100},    [51] = {QUAD, 121},    [57] = {QUAD, 24},
    [58] = {QUAD, 28},     [59] = {QUAD, 32},     [60] = {QUAD, 36},     [61] = {QUAD, 40}};

/* Ranges of the types of tetrahedra, hexahedra, prisms and pyramids. */
static const int SOLID_TYPES[][2] = {{4, 7}, {11, 14}, {17, 19}, {29, 33}, {71, 83}, {90, 132}};

static Status find_type(Scanner *scanner, int number, int64_t tag, ElementType *type) {
  TRY(scanner->status);
  *type = number >= 0 && number < COUNT_OF(TYPES) ? TYPES[number] : (ElementType){0};
  if (type->corners) return STATUS_OK;
  for (int i = 0; i < COUNT_OF(SOLID_TYPES); i++)
    if (number >= SOLID_TYPES[i][0] && number <= SOLID_TYPES[i][1])
      return scan_fail(scanner,
                       "element %" PRId64 " is a volume cell, so this is a 3D mesh; give "
                       "a 2D mesh, as `gmsh -2` makes of a plane surface",
                       tag);
  return scan_fail(scanner,
                   "element %" PRId64 " has the unknown type %d; save the mesh with "
                   "triangles or quadrilaterals",
                   tag, number);
}

static int dimension_of(ElementType type) {
  return type.corners < TRIANGLE ? type.corners - 1 : SURFACE_DIMENSION;
}

/* The smaller area of the halves on either side of the diagonal from corner `from`; negative if
 * they turn opposite ways, so that the diagonal lies outside. */
static double smaller_half(const Point corner[QUAD], int from) {
  const double left = twice_area(corner[from], corner[from + 1], corner[from + 2]);
  const double right = twice_area(corner[from], corner[from + 2], corner[(from + 3) % QUAD]);
  return copysign(fmin(fabs(left), fabs(right)), left * right);
}

/* Cuts along the shorter diagonal, unless that leaves a sliver or lies outside. */
static Status add_quadrilateral(GmshReader *reader, RawCell quad) {
  const double sliver = 0.5, shorter = 1 - 1e-6;
  int lowest = 0; /* starting there, each listing of a repeated cell is cut alike */
  for (int i = 1; i < QUAD; i++)
    if (quad.node[i] < quad.node[lowest]) lowest = i;
  LocalIndex node[QUAD];
  Point corner[QUAD];
  for (int i = 0; i < QUAD; i++) {
    node[i] = quad.node[(lowest + i) % QUAD];
    corner[i] = reader->raw->nodes[node[i]];
  }
  int from = point_distance(corner[1], corner[3]) < shorter * point_distance(corner[0], corner[2]);
  if (smaller_half(corner, from) < sliver * smaller_half(corner, 1 - from)) from = 1 - from;
  if (smaller_half(corner, from) < 0)
    return scan_fail(&reader->scanner,
                     "element %" PRId64 " is a twisted quadrilateral that "
                     "overlaps itself; mesh the surface again",
                     quad.tag);
  reader->quadrilaterals++;
  for (int half = 1; half <= 2; half++) {
    const RawCell cell = {
        quad.tag, {node[from], node[from + half], node[(from + half + 1) % QUAD]}, quad.region};
    TRY_AT(reader->scanner.name, raw_mesh_add_cell(reader->raw, cell));
  }
  return STATUS_OK;
}

static Status read_element_nodes(GmshReader *reader, ElementType type, int64_t tag, Label label) {
  Scanner *scanner = &reader->scanner;
  RawCell cell = {.tag = tag, .region = label};
  for (int i = 0; i < type.nodes; i++) {
    const int64_t node_tag = gmsh_scan_tag(reader);
    const LocalIndex node = gmsh_find_node(reader, node_tag);
    if (node == NOT_FOUND)
      scan_fail(scanner,
                "element %" PRId64 " uses node %" PRId64 ", which is not among the nodes; "
                "save the mesh again",
                tag, node_tag);
    if (i < type.corners) cell.node[i] = node;
  }
  TRY(scanner->status);
  if (type.corners == LINE && label)
    TRY_AT(scanner->name, raw_mesh_add_line(reader->raw, cell.node[0], cell.node[1], label));
  if (type.corners == TRIANGLE) TRY_AT(scanner->name, raw_mesh_add_cell(reader->raw, cell));
  reader->curved_cells += type.corners >= TRIANGLE && type.nodes > type.corners;
  return type.corners == QUAD ? add_quadrilateral(reader, cell) : STATUS_OK;
}

static Status read_element_block(GmshReader *reader, GmshBlock block) {
  const uint64_t entity = key_of_pair(block.dimension, block.entity);
  const LocalIndex label = index_map_find(&reader->label_of_entity, entity);
  if (block.dimension == SURFACE_DIMENSION)
    TRY_AT(reader->scanner.name, raw_mesh_reserve(reader->raw, 0, block.count));
  for (int64_t i = 0; i < block.count; i++) {
    const int64_t tag = gmsh_scan_tag(reader);
    ElementType type;
    TRY(find_type(&reader->scanner, block.kind, tag, &type));
    const bool labelled = label != NOT_FOUND && dimension_of(type) == block.dimension;
    TRY(read_element_nodes(reader, type, tag, labelled ? (Label)label : 0));
  }
  return STATUS_OK;
}

/* The tags of an element in format 2. Partitions after its own hold it too, or as a ghost. */
enum { PHYSICAL_TAG, ENTITY_TAG, PARTITION_COUNT_TAG, OWN_PARTITION_TAG };

static Status read_tagged_element(GmshReader *reader, int64_t tag, int type_number, int tags) {
  Scanner *scanner = &reader->scanner;
  ElementType type;
  Label label = 0;
  scan_check_count(scanner, tags, 1, "tags");
  TRY(find_type(scanner, type_number, tag, &type));
  for (int i = 0; i < tags; i++) {
    const int value = scan_int(scanner);
    TRY(scanner->status);
    if (i == PHYSICAL_TAG) TRY(gmsh_add_group(reader, dimension_of(type), value, &label));
    if (i != OWN_PARTITION_TAG || value <= 0 || type.corners < TRIANGLE) continue;
    reader->partitioned = true; /* Gmsh writes this tag only if there are several partitions */
    TRY(index_map_set(reader->pool, &reader->partitions_present, value, 0));
  }
  return read_element_nodes(reader, type, tag, label);
}

static Status read_text_element(GmshReader *reader) {
  const int64_t tag = gmsh_scan_tag(reader);
  const int type = scan_int(&reader->scanner), tags = scan_int(&reader->scanner);
  return read_tagged_element(reader, tag, type, tags);
}

static Status read_binary_run(GmshReader *reader, int64_t *left) {
  Scanner *scanner = &reader->scanner;
  const int type = scan_int(scanner), count = scan_int(scanner), tags = scan_int(scanner);
  if (count < 0 || count > *left)
    return scan_fail(scanner, "a run of %d elements, with %" PRId64 " to come; save the mesh again",
                     count, *left);
  for (int i = 0; i < count; i++) TRY(read_tagged_element(reader, scan_int(scanner), type, tags));
  *left -= count;
  return scanner->status;
}

Status gmsh_read_elements(GmshReader *reader) {
  const int numbers = 2; /* a tag and a node */
  if (reader->format != FORMAT_2)
    return gmsh_read_blocks(reader, numbers, "elements", read_element_block);
  int64_t left = gmsh_scan_text_count(reader, numbers, "elements");
  while (left > 0 && reader->scanner.binary) TRY(read_binary_run(reader, &left));
  for (; left > 0; left--) TRY(read_text_element(reader));
  return reader->scanner.status;
}
