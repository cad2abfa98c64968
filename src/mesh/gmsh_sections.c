#include "mesh/gmsh_sections.h"

#include <inttypes.h>

enum { BLOCK_NUMBERS = 4 };

int64_t gmsh_scan_text_count(GmshReader *reader, int numbers, const char *things) {
  Scanner *scanner = &reader->scanner;
  scanner->binary = false;
  const int64_t count = scan_check_count(scanner, scan_size(scanner), numbers, things);
  scanner->binary = scanner->file_is_binary;
  if (scanner->binary) scan_skip_line(scanner);
  return count;
}

static GmshBlock scan_block(GmshReader *reader, int numbers, const char *things) {
  Scanner *scanner = &reader->scanner;
  const int first = scan_int(scanner), second = scan_int(scanner);
  GmshBlock block = {.dimension = reader->format == FORMAT_4_0 ? second : first,
                     .entity = reader->format == FORMAT_4_0 ? first : second};
  block.kind = scan_int(scanner);
  block.count = scan_check_count(scanner, scan_size(scanner), numbers, things);
  if (block.dimension < 0 || block.dimension >= DIMENSIONS)
    scan_fail(scanner, "%s of dimension %d; save the mesh again", things, block.dimension);
  return block;
}

Status gmsh_read_blocks(GmshReader *reader, int numbers, const char *things,
                        Status (*read_block)(GmshReader *, GmshBlock)) {
  Scanner *scanner = &reader->scanner;
  const int64_t blocks = scan_check_count(scanner, scan_size(scanner), BLOCK_NUMBERS, "blocks");
  const int64_t declared = scan_check_count(scanner, scan_size(scanner), numbers, things);
  if (reader->format == FORMAT_4_1) {
    scan_size(scanner); /* the lowest tag */
    scan_size(scanner); /* the highest */
  }
  int64_t found = 0;
  for (int64_t i = 0; i < blocks; i++) {
    const GmshBlock block = scan_block(reader, numbers, things);
    TRY(scanner->status);
    TRY(read_block(reader, block));
    found += block.count;
  }
  if (found != declared)
    scan_fail(scanner,
              "the section declares %" PRId64 " %s but holds %" PRId64 "; save the mesh again",
              declared, things, found);
  return scanner->status;
}
