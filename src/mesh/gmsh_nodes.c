/* The sections about nodes: their places, and which are periodic copies. */
#include "mesh/gmsh_sections.h"

#include <inttypes.h>

enum { NODE_NUMBERS = 4, AFFINE_NUMBERS = 16, LINK_NUMBERS = 4, MAX_PERIODIC_CURVES = 10000 };

/* Where the node would be if the tags counted on from the first, as Gmsh's own do. */
static uint64_t natural_place(const GmshReader *reader, int64_t tag) {
  return (uint64_t)tag - (uint64_t)reader->nodes[0].tag;
}

LocalIndex gmsh_find_node(const GmshReader *reader, int64_t tag) {
  if (reader->raw->node_count == 0) return NOT_FOUND;
  const uint64_t place = natural_place(reader, tag);
  const bool all_natural = reader->node_of_tag.count == 0; /* spares a cache miss */
  if (place < (uint64_t)reader->raw->node_count && (all_natural || reader->nodes[place].tag == tag))
    return (LocalIndex)place;
  return index_map_find(&reader->node_of_tag, tag);
}

static Status read_node(GmshReader *reader, int64_t tag) {
  Scanner *scanner = &reader->scanner;
  RawMesh *raw = reader->raw;
  const double x = scan_double(scanner), y = scan_double(scanner), z = scan_double(scanner);
  TRY(scanner->status);
  if (!(fabs(x) + fabs(y) + fabs(z) <= MAX_COORDINATE))
    return scan_fail(scanner,
                     "node %" PRId64 " lies at (%g, %g, %g); coordinates must be numbers "
                     "within %g of 0",
                     tag, x, y, z, MAX_COORDINATE);
  const LocalIndex earlier = gmsh_find_node(reader, tag), index = raw->node_count;
  if (earlier != NOT_FOUND) {
    if (raw->nodes[earlier].x == x && raw->nodes[earlier].y == y) return STATUS_OK;
    return scan_fail(scanner,
                     "node %" PRId64 " is given twice, at different places; save the mesh "
                     "again",
                     tag);
  }
  TRY_AT(scanner->name, raw_mesh_add_node(raw, (Point){x, y}));
  RESERVE(reader->pool, reader->nodes, reader->node_capacity, raw->node_count);
  reader->nodes[index] = (GmshNode){tag, z};
  if (natural_place(reader, tag) == (uint64_t)index) return STATUS_OK;
  return index_map_set(reader->pool, &reader->node_of_tag, tag, index);
}

static int parameter_count(int dimension) {
  return dimension == CURVE_DIMENSION || dimension == SURFACE_DIMENSION ? dimension : 0;
}

static Status read_node_list(GmshReader *reader, bool parametric) {
  Scanner *scanner = &reader->scanner;
  for (int64_t left = gmsh_scan_text_count(reader, NODE_NUMBERS, "nodes"); left > 0; left--) {
    TRY(read_node(reader, gmsh_scan_tag(reader)));
    if (!parametric) continue;
    const int dimension = scan_int(scanner);
    scan_int(scanner); /* the entity */
    scan_skip_doubles(scanner, parameter_count(dimension));
  }
  return scanner->status;
}

static Status read_node_block(GmshReader *reader, GmshBlock block) {
  /* Format 4.1 lists a block's tags first: pass over them, and read them with a second scanner. */
  const bool tags_first = reader->format == FORMAT_4_1;
  Scanner tags = reader->scanner;
  for (int64_t i = 0; tags_first && i < block.count; i++) scan_size(&reader->scanner);
  for (int64_t i = 0; i < block.count; i++) {
    TRY(reader->scanner.status);
    TRY(read_node(reader, tags_first ? scan_size(&tags) : gmsh_scan_tag(reader)));
    if (block.kind) scan_skip_doubles(&reader->scanner, parameter_count(block.dimension));
  }
  return reader->scanner.status;
}

Status gmsh_read_nodes(GmshReader *reader) {
  if (reader->format == FORMAT_2) return read_node_list(reader, false);
  return gmsh_read_blocks(reader, NODE_NUMBERS, "nodes", read_node_block);
}

Status gmsh_read_parametric_nodes(GmshReader *reader) { return read_node_list(reader, true); }

/* Passes over a link's affine map, which is optional: the nodes tell the same. */
static int64_t scan_copy_count(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  if (reader->format == FORMAT_4_1)
    scan_skip_doubles(scanner, scan_size(scanner));
  else if (!scanner->binary && scan_accept(scanner, "Affine"))
    scan_skip_doubles(scanner, AFFINE_NUMBERS);
  int64_t count = scan_size(scanner);
  if (count < 0 && scanner->binary && reader->format == FORMAT_4_0) {
    scan_skip_doubles(scanner, AFFINE_NUMBERS);
    count = scan_size(scanner);
  }
  return scan_check_count(scanner, count, 2, "periodic nodes");
}

static Status read_link(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  const int dimension = scan_int(scanner);
  scan_int(scanner); /* the entity that is a copy */
  scan_int(scanner); /* its original */
  const int curve = dimension == CURVE_DIMENSION ? reader->periodic_curves++ : CORNER_COPY;
  if (curve == MAX_PERIODIC_CURVES)
    return scan_fail(scanner, "more than the limit of %d periodic curves; join some", curve);
  for (int64_t left = scan_copy_count(reader); left > 0; left--) {
    const LocalIndex copy = gmsh_find_node(reader, gmsh_scan_tag(reader));
    const LocalIndex original = gmsh_find_node(reader, gmsh_scan_tag(reader));
    TRY(scanner->status);
    /* Gmsh also lists the copies in entities that it did not save. */
    if (dimension <= CURVE_DIMENSION && copy != NOT_FOUND && original != NOT_FOUND)
      TRY_AT(scanner->name, raw_mesh_add_copy(reader->raw, (RawCopy){copy, original, curve}));
  }
  return scanner->status;
}

Status gmsh_read_periodic(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  if (reader->raw->node_count == 0)
    return scan_fail(scanner, "$Periodic comes before any nodes; save the mesh again");
  if (reader->format == FORMAT_2) scanner->binary = false;
  const int64_t links = scan_check_count(scanner, gmsh_scan_tag(reader), LINK_NUMBERS, "links");
  for (int64_t i = 0; i < links; i++) TRY(read_link(reader));
  return scanner->status;
}
