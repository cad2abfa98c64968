/* The sections that say which physical groups there are, and what lies in them. */
#include "mesh/gmsh_sections.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { POINT_COORDINATES = 3, BOX_COORDINATES = 6 };

static bool has_groups(int dimension) {
  return dimension == CURVE_DIMENSION || dimension == SURFACE_DIMENSION;
}

static GroupKind kind_of(int dimension) {
  return dimension == CURVE_DIMENSION ? GROUP_OF_FACES : GROUP_OF_CELLS;
}

Status gmsh_add_group(GmshReader *reader, int dimension, int number, Label *label) {
  if (number == 0 || !has_groups(dimension)) return STATUS_OK;
  /* A minus sign only says that the entity is reversed. */
  TRY_AT(reader->scanner.name,
         label_builder_add(&reader->raw->groups, kind_of(dimension), abs(number), label));
  return STATUS_OK;
}

/* Reads lines of: dimension number "name". */
static Status read_decoded_names(Pool *pool, LabelBuilder *groups, Scanner *scanner) {
  const int64_t count = scan_check_count(scanner, scan_size(scanner), 3, "names");
  for (int64_t i = 0; i < count; i++) {
    const int dimension = scan_int(scanner), number = scan_int(scanner);
    TRY(scanner->status);
    const char *start = scanner->next;
    scan_skip_line(scanner);
    char *name;
    ALLOCATE(pool, name, scanner->next - start + 1);
    name = text_trim(memcpy(name, start, scanner->next - start));
    char *last_quote = strrchr(name, '"');
    if (*name == '"' && last_quote != name) {
      *last_quote = '\0';
      name++;
    }
    if (has_groups(dimension))
      TRY_AT(scanner->name, label_builder_name(groups, kind_of(dimension), abs(number), name));
  }
  scan_skip_blanks(scanner);
  if (scanner->next != scanner->end)
    scan_fail(scanner, "there are more names than the count says; save the mesh again");
  return scanner->status;
}

/* Names are the only text of the user's, so only they are decoded. */
Status gmsh_read_names(GmshReader *reader) {
  SCRATCH(scratch);
  static const char end_mark[] = "\n$EndPhysicalNames";
  Scanner *file = &reader->scanner;
  const char *start = file->next;
  const char *end = memmem(start, file->end - start, end_mark, strlen(end_mark));
  file->next = end ? end + 1 : file->end;
  if (!end) return STATUS_OK; /* the caller misses the end mark */
  char *text, *place;
  TRY(text_decode(&scratch, file->name, start, file->next - start, &text));
  TRY(pool_format(&scratch, &place, "%s: $PhysicalNames", file->name));
  Scanner names = {.name = place, .start = text, .next = text, .end = text + strlen(text)};
  return read_decoded_names(&scratch, &reader->raw->groups, &names);
}

static int64_t scan_list_length(Scanner *scanner) {
  return scan_check_count(scanner, scan_size(scanner), 1, "tags");
}

/* Gives the dimension of the entity that this one is a part of. */
static Status read_parent(GmshReader *reader, int dimension, int *parent_dimension) {
  Scanner *scanner = &reader->scanner;
  *parent_dimension = scan_int(scanner);
  scan_int(scanner); /* the parent's tag */
  for (int64_t left = scan_list_length(scanner); left > 0 && scanner->status == STATUS_OK; left--) {
    const int partition = scan_int(scanner);
    if (dimension == SURFACE_DIMENSION)
      TRY(index_map_set(reader->pool, &reader->partitions_present, partition, 0));
  }
  return scanner->status;
}

static Status read_entity(GmshReader *reader, int dimension, bool partitioned) {
  Scanner *scanner = &reader->scanner;
  const int tag = scan_int(scanner);
  int parent_dimension = dimension;
  if (partitioned) TRY(read_parent(reader, dimension, &parent_dimension));
  const bool is_point = dimension == POINT_DIMENSION;
  scan_skip_doubles(scanner,
                    is_point && reader->format == FORMAT_4_1 ? POINT_COORDINATES : BOX_COORDINATES);
  Label label = 0;
  for (int64_t left = scan_list_length(scanner); left > 0; left--) {
    const int number = scan_int(scanner);
    TRY(scanner->status);
    /* A cut between partitions carries the numbers of the surface that it runs through. */
    if (parent_dimension == dimension) TRY(gmsh_add_group(reader, dimension, number, &label));
  }
  for (int64_t left = is_point ? 0 : scan_list_length(scanner); left > 0; left--)
    scan_int(scanner); /* what bounds it */
  TRY(scanner->status);
  return index_map_set(reader->pool, &reader->label_of_entity, key_of_pair(dimension, tag), label);
}

static Status read_entity_lists(GmshReader *reader, bool partitioned) {
  Scanner *scanner = &reader->scanner;
  int64_t counts[DIMENSIONS];
  for (int dimension = 0; dimension < DIMENSIONS; dimension++)
    counts[dimension] = scan_check_count(scanner, scan_size(scanner), 1, "entities");
  for (int dimension = 0; dimension < DIMENSIONS; dimension++)
    for (int64_t i = 0; i < counts[dimension]; i++)
      TRY(read_entity(reader, dimension, partitioned));
  return scanner->status;
}

Status gmsh_read_entities(GmshReader *reader) { return read_entity_lists(reader, false); }

Status gmsh_read_partitioned_entities(GmshReader *reader) {
  Scanner *scanner = &reader->scanner;
  reader->partitioned = scan_size(scanner) > 1;
  for (int64_t left = 2 * scan_list_length(scanner); left > 0; left--)
    scan_int(scanner); /* each ghost entity and its partition */
  return read_entity_lists(reader, true);
}
