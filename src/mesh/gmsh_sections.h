/* What the readers of a Gmsh file's sections share. Each starts on the line after the section's
 * name, and stops before its end mark. */
#ifndef HJDG_MESH_GMSH_SECTIONS_H
#define HJDG_MESH_GMSH_SECTIONS_H

#include "mesh/raw_mesh.h"
#include "mesh/scanner.h"

typedef enum { FORMAT_2, FORMAT_4_0, FORMAT_4_1 } GmshFormat;

enum { POINT_DIMENSION, CURVE_DIMENSION, SURFACE_DIMENSION, VOLUME_DIMENSION, DIMENSIONS };

typedef struct {
  int64_t tag;
  double z;
} GmshNode;

typedef struct {
  Pool *pool; /* for what is needed only while reading */
  Scanner scanner;
  GmshFormat format;
  RawMesh *raw;

  GmshNode *nodes; /* beside the raw mesh's */
  size_t node_capacity;
  IndexMap node_of_tag;     /* only those whose tag does not count on from the first node's */
  IndexMap label_of_entity; /* by dimension and tag */

  int64_t quadrilaterals, curved_cells;
  int periodic_curves;

  /* What tells one piece of a split mesh from a whole one. */
  bool partitioned;
  IndexMap partitions_present; /* those that hold cells */
} GmshReader;

Status gmsh_read_names(GmshReader *reader);
Status gmsh_read_entities(GmshReader *reader);
Status gmsh_read_partitioned_entities(GmshReader *reader);
Status gmsh_read_nodes(GmshReader *reader);
Status gmsh_read_parametric_nodes(GmshReader *reader);
Status gmsh_read_periodic(GmshReader *reader);
Status gmsh_read_elements(GmshReader *reader);

/* The index of a node in the raw mesh, or NOT_FOUND. */
LocalIndex gmsh_find_node(const GmshReader *reader, int64_t tag);

/* Adds a physical group of curves or surfaces to the label. */
Status gmsh_add_group(GmshReader *reader, int dimension, int number, Label *label);

/* Reads the tag of a node or an element, which is an int in binary files before format 4.1. */
static inline int64_t gmsh_scan_tag(GmshReader *reader) {
  const bool narrow = reader->scanner.binary && reader->format != FORMAT_4_1;
  return narrow ? scan_int(&reader->scanner) : scan_size(&reader->scanner);
}

/* Reads the count that opens a section of format 2, which is a line of text in any file. */
int64_t gmsh_scan_text_count(GmshReader *reader, int numbers, const char *things);

/* The start of a run of nodes or elements in format 4. */
typedef struct {
  int dimension, entity;
  int kind; /* the type of the elements, or whether the nodes have parameters */
  int64_t count;
} GmshBlock;

/* Reads a section of format 4, whose records have at least `numbers` numbers. */
Status gmsh_read_blocks(GmshReader *reader, int numbers, const char *things,
                        Status (*read_block)(GmshReader *, GmshBlock));

#endif
