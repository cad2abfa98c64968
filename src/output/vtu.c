#include "output/vtu.h"

#include "output/draft.h"
#include "output/folder.h"
#include "output/norms.h"
#include "parallel/agree.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { CHUNK_BYTES = 4 << 20, MAX_ARRAYS = 6 + MAX_QUANTITIES, HEADER_ROOM = 4096 };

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
  char *header, *chunk;
  const char *path;
  MPI_File file;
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
  ALLOCATE(pool, writer->chunk, CHUNK_BYTES);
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

static Status check_io(const Writer *writer, int code) {
  if (code == MPI_SUCCESS) return STATUS_OK;
  char reason[MPI_MAX_ERROR_STRING];
  int length = 0;
  MPI_Error_string(code, reason, &length);
  FAIL(STATUS_SYSTEM,
       "%s: cannot write: %s; check the space and permissions there, and that all nodes share "
       "the folder",
       writer->path, reason);
}

/* Open MPI reports a failed write only as a short count. */
static Status write_at(const Writer *writer, int64_t offset, const void *bytes, int64_t size) {
  MPI_Status outcome;
  int written = 0;
  TRY(check_io(writer,
               MPI_File_write_at(writer->file, offset, bytes, (int)size, MPI_BYTE, &outcome)));
  MPI_Get_count(&outcome, MPI_BYTE, &written);
  return check_io(writer, written == size ? MPI_SUCCESS : MPI_ERR_IO);
}

static Status write_array(const Writer *writer, const Array *array, int64_t start) {
  const uint64_t size = (uint64_t)(array->cell_bytes * writer->domain->global_cells);
  if (writer->rank == 0) TRY(write_at(writer, start, &size, sizeof size));
  int64_t offset = start + (int64_t)sizeof size + writer->cells_before * array->cell_bytes;
  for (LocalIndex cell = 0; cell < writer->domain->owned;) {
    int64_t filled = 0;
    for (; cell < writer->domain->owned && filled + array->cell_bytes <= CHUNK_BYTES; cell++) {
      array->fill(writer, array, cell, writer->chunk + filled);
      filled += array->cell_bytes;
    }
    TRY(write_at(writer, offset, writer->chunk, filled));
    offset += filled;
  }
  return STATUS_OK;
}

static const char footer[] = "\n</AppendedData>\n</VTKFile>\n";

static Status write_own_part(const Writer *writer) {
  const int64_t start = (int64_t)strlen(writer->header);
  if (writer->rank == 0) {
    TRY(write_at(writer, 0, writer->header, start));
    TRY(write_at(writer, start + writer->data_size, footer, (int64_t)strlen(footer)));
  }
  for (int i = 0; i < writer->array_count; i++)
    TRY(write_array(writer, writer->arrays + i, start + writer->arrays[i].offset));
  return STATUS_OK;
}

Status vtu_write(const char *path, const Space *space, const Quantities *quantities, double time) {
  SCRATCH(scratch);
  MPI_Comm comm = space->domain->comm;
  Writer writer = {.domain = space->domain, .rank = comm_rank(comm), .path = path};
  const GlobalId owned = space->domain->owned;
  MPI_Scan(&owned, &writer.cells_before, 1, MPI_INT64_T, MPI_SUM, comm);
  writer.cells_before -= owned;
  TRY_ALL(comm, prepare(&scratch, &writer, space, quantities, time));

  char *draft;
  const int64_t size = (int64_t)(strlen(writer.header) + strlen(footer)) + writer.data_size;
  TRY(draft_create(&scratch, comm, path, size, &draft));
  TRY_ALL(comm, check_io(&writer,
                         MPI_File_open(comm, draft, MPI_MODE_WRONLY, MPI_INFO_NULL, &writer.file)));
  const Status written = write_own_part(&writer);
  const int synced = MPI_File_sync(writer.file), closed = MPI_File_close(&writer.file);
  TRY_ALL(comm, written != STATUS_OK ? written : check_io(&writer, synced ? synced : closed));
  TRY_ON_ROOT(comm, file_commit(draft, path));
  return STATUS_OK;
}
