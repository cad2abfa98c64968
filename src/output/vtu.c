#include "output/vtu.h"

#include "forest/forest.h"
#include "output/folder.h"
#include "output/norms.h"
#include "output/parallel_file.h"
#include "output/temporary.h"
#include "parallel/agree.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

enum { MAX_ARRAYS = 7 + MAX_QUANTITIES, HEADER_ROOM = 4096 };

const Series solution_series = {SOLUTION_SERIES, "vtu"};

uint8_t vtu_cell_type(Shape shape) {
  static const uint8_t lagrange_types[] = {
      [SHAPE_SEGMENT] = 68, [SHAPE_TRIANGLE] = 69, [SHAPE_RECTANGLE] = 70};
  return lagrange_types[shape];
}

typedef struct Writer Writer;
typedef struct Array Array;

struct Array {
  const char *section, *name, *type;
  int components;
  int64_t cell_bytes;
  void (*fill)(const Writer *writer, const Array *array, LocalIndex cell, void *bytes);
  Quantity quantity;
  int64_t offset; /* within the appended data */
};

struct Writer {
  const Domain *domain;
  CellPoints nodes;
  int rank;
  GlobalId cells_before; /* on lower ranks */
  int array_count;
  Array arrays[MAX_ARRAYS];
  int64_t data_size;
  char *header, *cell; /* the second has room for one cell of any array */
  const char *path;
};

static void fill_quantity(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  array->quantity.evaluate(array->quantity.context, cell, &writer->nodes, bytes);
}

static void fill_points(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  const CellMap map = cell_map(writer->domain, cell);
  for (int i = 0; i < writer->nodes.count; i++) {
    const Point point = cell_map_point(&map, writer->nodes.reference[i]);
    const double coordinates[] = {point.x, point.y, 0};
    memcpy((double *)bytes + i * array->components, coordinates, sizeof coordinates);
  }
}

static void fill_connectivity(const Writer *writer, const Array *array, LocalIndex cell,
                              void *bytes) {
  (void)array;
  for (int i = 0; i < writer->nodes.count; i++)
    ((int64_t *)bytes)[i] = (writer->cells_before + cell) * writer->nodes.count + i;
}

static void fill_offset(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  (void)array;
  *(int64_t *)bytes = (writer->cells_before + cell + 1) * writer->nodes.count;
}

static void fill_type(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  (void)array, (void)cell;
  *(uint8_t *)bytes = vtu_cell_type(writer->domain->shape);
}

static void fill_id(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  (void)array;
  *(int64_t *)bytes = writer->domain->id[cell];
}

static void fill_rank(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  (void)array, (void)cell;
  *(int32_t *)bytes = writer->rank;
}

static void fill_level(const Writer *writer, const Array *array, LocalIndex cell, void *bytes) {
  (void)array;
  const Domain *domain = writer->domain;
  *(float *)bytes = (float)key_depth(domain->key[cell]) / (float)shape_dimension(domain->shape);
}

static void list_arrays(Writer *writer, const Quantities *quantities) {
  const int64_t node_bytes = writer->nodes.count * (int64_t)sizeof(double);
  const Array fixed[] = {
      {"CellData", "cell", "Int64", 1, sizeof(int64_t), .fill = fill_id},
      {"CellData", "rank", "Int32", 1, sizeof(int32_t), .fill = fill_rank},
      {"Points", "points", "Float64", 3, 3 * node_bytes, .fill = fill_points},
      {"Cells", "connectivity", "Int64", 1, node_bytes, .fill = fill_connectivity},
      {"Cells", "offsets", "Int64", 1, sizeof(int64_t), .fill = fill_offset},
      {"Cells", "types", "UInt8", 1, sizeof(uint8_t), .fill = fill_type}};
  for (int i = 0; i < quantities->count; i++)
    writer->arrays[writer->array_count++] =
        (Array){"PointData",   quantities->items[i].name,       "Float64", 1, node_bytes,
                fill_quantity, .quantity = quantities->items[i]};
  if (writer->domain->key)
    writer->arrays[writer->array_count++] =
        (Array){"CellData", "level", "Float32", 1, sizeof(float), .fill = fill_level};
  for (int i = 0; i < COUNT_OF(fixed); i++) writer->arrays[writer->array_count++] = fixed[i];
  /* Last array first. meshio renumbers the offsets one by one as it searches the tags for them,
   * and in the other order can take a new offset for an old one. */
  for (int i = writer->array_count - 1; i >= 0; i--) {
    writer->arrays[i].offset = writer->data_size;
    writer->data_size +=
        (int64_t)sizeof(uint64_t) + writer->arrays[i].cell_bytes * writer->domain->global_cells;
  }
}

static void print_arrays(const Writer *writer, FILE *stream) {
  for (int i = 0; i < writer->array_count; i++) {
    const Array *array = writer->arrays + i;
    if (i == 0)
      fprintf(stream, "<%s Scalars=\"%s\">\n", array->section, array->name);
    else if (strcmp(array->section, array[-1].section) != 0)
      fprintf(stream, "</%s>\n<%s>\n", array[-1].section, array->section);
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"", array->type, array->name);
    if (array->components > 1) fprintf(stream, " NumberOfComponents=\"%d\"", array->components);
    fprintf(stream, " format=\"appended\" offset=\"%" PRId64 "\"/>\n", array->offset);
  }
  fprintf(stream, "</%s>\n", writer->arrays[writer->array_count - 1].section);
}

static Status prepare(Pool *pool, Writer *writer, const Space *space, const Quantities *quantities,
                      double time) {
  TRY(cell_points_lattice(pool, &space->basis, lagrange_order(&space->basis), &writer->nodes));
  list_arrays(writer, quantities);
  ALLOCATE(pool, writer->cell, 3 * sizeof(double) * writer->nodes.count);
  ALLOCATE(pool, writer->header, HEADER_ROOM);
  FILE *stream = fmemopen(writer->header, HEADER_ROOM, "w");
  if (!stream) FAIL(STATUS_SYSTEM, "%s: out of memory", writer->path);
  const GlobalId cells = writer->domain->global_cells;
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" "
          "byte_order=\"%s\" header_type=\"UInt64\">\n<UnstructuredGrid>\n<FieldData>\n"
          "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" format=\"ascii\">"
          "%.17g</DataArray>\n</FieldData>\n"
          "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n",
          __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian", time,
          cells * writer->nodes.count, cells);
  print_arrays(writer, stream);
  fputs("</Piece>\n</UnstructuredGrid>\n<AppendedData encoding=\"raw\">\n_", stream);
  fclose(stream);
  return STATUS_OK;
}

typedef struct {
  const Writer *writer;
  const Array *array;
} Column;

/* A block of the file may begin and end within a cell. */
static void read_column(const void *context, int64_t from, int64_t size, char *bytes) {
  const Column *column = context;
  const int64_t cell_bytes = column->array->cell_bytes;
  LocalIndex cell = (LocalIndex)(from / cell_bytes);
  for (int64_t done = 0, skipped = from % cell_bytes; done < size; cell++, skipped = 0) {
    const int64_t count = MIN(cell_bytes - skipped, size - done);
    column->array->fill(column->writer, column->array, cell, column->writer->cell);
    memcpy(bytes + done, column->writer->cell + skipped, (size_t)count);
    done += count;
  }
}

static const char footer[] = "\n</AppendedData>\n</VTKFile>\n";

static void append_once(const Writer *writer, ParallelFile *file, size_t size, const void *bytes) {
  parallel_file_append_bytes(file, writer->rank == 0 ? (int64_t)size : 0, bytes);
}

static Status write_contents(const Writer *writer, ParallelFile *file) {
  append_once(writer, file, strlen(writer->header), writer->header);
  for (int i = writer->array_count - 1; i >= 0; i--) {
    const Array *array = writer->arrays + i;
    const uint64_t size = (uint64_t)(array->cell_bytes * writer->domain->global_cells);
    append_once(writer, file, sizeof size, &size);
    parallel_file_append(file, writer->domain->owned * array->cell_bytes, read_column,
                         &(Column){writer, array});
  }
  append_once(writer, file, strlen(footer), footer);
  return parallel_file_close(file);
}

Status vtu_write(const char *path, const Space *space, const Quantities *quantities, double time) {
  SCRATCH(scratch);
  MPI_Comm comm = space->domain->comm;
  Writer writer = {.domain = space->domain, .rank = comm_rank(comm), .path = path};
  const GlobalId owned = space->domain->owned;
  MPI_Scan(&owned, &writer.cells_before, 1, MPI_INT64_T, MPI_SUM, comm);
  writer.cells_before -= owned;
  TRY_ALL(comm, prepare(&scratch, &writer, space, quantities, time));

  char *temporary;
  const int64_t size = (int64_t)(strlen(writer.header) + strlen(footer)) + writer.data_size;
  TRY(temporary_create(&scratch, comm, path, size, &temporary));
  const ParallelFileSpec spec = {temporary, path, parallel_file_block(comm, temporary),
                                 .size = size};
  ParallelFile *file = NULL;
  TRY(parallel_file_open(&scratch, comm, spec, &file));
  TRY(write_contents(&writer, file));
  TRY_ON_ROOT(comm, file_commit(temporary, path));
  return STATUS_OK;
}
