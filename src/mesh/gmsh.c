#include "mesh/gmsh.h"

#include "base/text.h"
#include "mesh/gmsh_sections.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_SECTION_NAME = 80 };

/* Of the mesh's extent: how far z may vary in a mesh that counts as flat. */
static const double FLATNESS = 1e-6;

static Status read_byte_order(Scanner *scanner) {
  scan_skip_line(scanner);
  scanner->file_is_binary = scanner->binary = true;
  scanner->swapped = false;
  const int one = scan_int(scanner);
  scanner->swapped = one != 1;
  if (one != 1 && __builtin_bswap32(one) != 1)
    scan_fail(scanner, "the mark of the byte order is damaged; copy the file again, as binary");
  return scanner->status;
}

static Status read_format(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  scanner->file_is_binary = scanner->binary = false;
  const double version = scan_double(scanner);
  const int binary = scan_int(scanner), size = scan_int(scanner);
  if (!(version >= 2 && version < 3) && version != 4 && version != 4.1)
    return scan_fail(scanner, "format %g is not supported; save with `gmsh -format msh41`",
                     version);
  reader->format = version < 3 ? FORMAT_2 : version == 4 ? FORMAT_4_0 : FORMAT_4_1;
  if (!binary) return scanner->status;
  if (size != sizeof(int64_t) && (size != sizeof(int32_t) || reader->format != FORMAT_4_1))
    return scan_fail(scanner, "a data size of %d is not supported; save the mesh as ASCII", size);
  scanner->size_bytes = size;
  return read_byte_order(scanner);
}

static const struct {
  const char *name;
  Status (*read)(GmshReader *);
} SECTIONS[] = {
    {"MeshFormat", read_format},      {"PhysicalNames", gmsh_read_names},
    {"Entities", gmsh_read_entities}, {"PartitionedEntities", gmsh_read_partitioned_entities},
    {"Nodes", gmsh_read_nodes},       {"ParametricNodes", gmsh_read_parametric_nodes},
    {"Elements", gmsh_read_elements}, {"Periodic", gmsh_read_periodic}};

/* Reads the section whose first line comes next, or passes over it if it is of no use. */
static Status read_section(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  char end_mark[sizeof "$End" + LONGEST_SECTION_NAME];
  const size_t length = strcspn(scanner->next + 1, " \t\r\n");
  snprintf(end_mark, sizeof end_mark, "$End%.*s",
           length < LONGEST_SECTION_NAME ? (int)length : LONGEST_SECTION_NAME, scanner->next + 1);
  const char *name = end_mark + strlen("$End");
  scan_skip_line(scanner);
  scanner->binary = scanner->file_is_binary;
  int known = 0;
  while (known < COUNT_OF(SECTIONS) && strcmp(SECTIONS[known].name, name) != 0) known++;
  if (known < COUNT_OF(SECTIONS)) {
    TRY(SECTIONS[known].read(reader));
  } else {
    const char *end =
        memmem(scanner->next, scanner->end - scanner->next, end_mark, strlen(end_mark));
    scanner->next = end ? end : scanner->end;
  }
  if (scan_accept(scanner, end_mark)) return STATUS_OK;
  if ((size_t)(scanner->end - scanner->next) < strlen(end_mark))
    return scan_fail(scanner, "the file ends before %s; it is truncated, so copy or save it again",
                     end_mark);
  return scan_fail(scanner,
                   "expected %s, but the section holds more than its counts say; save the "
                   "mesh again",
                   end_mark);
}

static Status read_sections(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  bool started = false;
  for (scan_skip_blanks(scanner); scanner->next < scanner->end; scan_skip_blanks(scanner)) {
    const char *line = scanner->next;
    started |= strncmp(line, "$MeshFormat", strlen("$MeshFormat")) == 0;
    if (!started && strncmp(line, "$Comments", strlen("$Comments")) != 0) break;
    if (*line == '$')
      TRY(read_section(reader));
    else
      scan_skip_line(scanner); /* as Gmsh does between sections */
  }
  if (started) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: not a Gmsh mesh, since it %s; give a .geo file, or a .msh file saved with `gmsh -2 "
       "-format msh41`",
       scanner->name,
       scanner->start == scanner->end ? "is empty" : "does not start with $MeshFormat");
}

/* Gmsh saves only the surfaces that are in a group, if any is; a script is held to the same. */
static void drop_cells_without_group(const char *name, RawMesh *raw) {
  LocalIndex kept = 0;
  for (LocalIndex cell = 0; cell < raw->cell_count; cell++)
    if (raw->cells[cell].region) raw->cells[kept++] = raw->cells[cell];
  if (kept == 0 || kept == raw->cell_count) return;
  notice("%s: %d cells that lie in no Physical Surface are left out, as Gmsh does", name,
         raw->cell_count - kept);
  raw->cell_count = kept;
}

static bool all_at_one_height(const GmshReader *reader) {
  for (LocalIndex node = 1; node < reader->raw->node_count; node++)
    if (reader->nodes[node].z != reader->nodes[0].z) return false;
  return true;
}

/* Looks only at the nodes that cells use. */
static Status check_flat(const GmshReader *reader) {
  const RawMesh *raw = reader->raw;
  Bounds plan = bounds_of(NULL, 0);
  double lowest = INFINITY, highest = -INFINITY;
  for (LocalIndex cell = 0; cell < raw->cell_count; cell++)
    for (int corner = 0; corner < 3; corner++) {
      const LocalIndex node = raw->cells[cell].node[corner];
      const double z = reader->nodes[node].z;
      plan = bounds_union(plan, bounds_of(&raw->nodes[node], 1));
      if (z < lowest) lowest = z;
      if (z > highest) highest = z;
    }
  const Point size = point_difference(plan.high, plan.low);
  const double height = highest - lowest;
  if (height <= FLATNESS * fmax(size.x, size.y) + point_round_off((Point){lowest, highest}))
    return STATUS_OK;
  if (fmin(size.x, size.y) <= FLATNESS * height)
    FAIL(STATUS_INPUT, "%s: the mesh lies in the %s plane; rotate it into the x-y plane",
         reader->scanner.name, size.y < size.x ? "x-z" : "y-z");
  FAIL(STATUS_INPUT,
       "%s: the mesh is not flat, since z runs from %g to %g; give a 2D mesh in the x-y plane",
       reader->scanner.name, lowest, highest);
}

static Status check_whole(const GmshReader *reader, bool from_script) {
  const char *name = reader->scanner.name;
  if (reader->raw->cell_count == 0 && from_script)
    FAIL(STATUS_INPUT,
         "%s: the script makes no surface; add a Plane Surface, or for an interval use the "
         "built-in mesh {box: [x0, x1], cells: [n]}",
         name);
  if (reader->raw->cell_count == 0)
    FAIL(STATUS_INPUT,
         "%s: there are no triangles or quadrilaterals; mesh with `gmsh -2`, and add a Physical "
         "Surface, since Gmsh saves only physical groups once there are any",
         name);
  if (reader->partitioned && reader->partitions_present.count == 1)
    FAIL(STATUS_INPUT,
         "%s: %s and all other cells lie in one partition of several, so this is one piece of a "
         "split mesh; save the whole mesh in one file, without -part_split",
         name, raw_mesh_cell_name(reader->raw, 0).text);
  return all_at_one_height(reader) ? STATUS_OK : check_flat(reader);
}

/* Passes over a byte-order mark, and decodes UTF-16, UTF-32 and lines that end in CR alone. */
static void decode(Pool *pool, const char *name, Bytes *content) {
  static const char utf8_mark[] = "\xEF\xBB\xBF";
  const size_t mark_size = strlen(utf8_mark), wide_letter = 4;
  if (strncmp(content->data, utf8_mark, mark_size) == 0)
    *content = (Bytes){content->data + mark_size, content->size - mark_size};
  const bool wide = content->size >= wide_letter && memchr(content->data, 0, wide_letter);
  if (!wide && memchr(content->data, '\n', content->size)) return;
  char *text; /* what is no text either is refused as no mesh */
  if (text_decode(pool, name, content->data, content->size, &text) == STATUS_OK)
    *content = (Bytes){text, strlen(text)};
}

static void free_locale(void *locale) { freelocale(locale); }

Status gmsh_read(GmshSource source, RawMesh *raw) {
  SCRATCH(scratch);
  decode(&scratch, source.name, &source.content);
  const char *start = source.content.data;
  GmshReader reader = {.pool = &scratch,
                       .raw = raw,
                       .scanner = {.name = source.name,
                                   .start = start,
                                   .next = start,
                                   .end = start + source.content.size,
                                   .locale = newlocale(LC_ALL_MASK, "C", NULL)}};
  if (!reader.scanner.locale) FAIL(STATUS_SYSTEM, "out of memory");
  TRY(pool_defer(&scratch, free_locale, reader.scanner.locale));
  raw->shape = SHAPE_TRIANGLE;
  raw->from_file = true;
  TRY(read_sections(&reader));
  if (source.from_script) drop_cells_without_group(source.name, raw);
  TRY(check_whole(&reader, source.from_script));
  if (reader.quadrilaterals)
    notice("%s: %" PRId64 " quadrilaterals are each split into two triangles", source.name,
           reader.quadrilaterals);
  if (reader.curved_cells)
    notice("%s: %" PRId64 " curved cells are straightened; only their corners are used",
           source.name, reader.curved_cells);
  return STATUS_OK;
}
