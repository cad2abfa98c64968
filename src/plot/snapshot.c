#include "plot/snapshot.h"

#include "output/vtu.h"
#include "plot/damage.h"
#include "plot/xml.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { COORDINATES = 3 };

static const struct {
  const char *name, *type;
  size_t bytes; /* for each node, or else for each cell */
  bool of_nodes;
} formats[ARRAYS] = {[ARRAY_PHI] = {"phi", "Float64", sizeof(double), true},
                     [ARRAY_ARRIVAL] = {"arrival", "Float64", sizeof(double), true},
                     [ARRAY_POINTS] = {"points", "Float64", COORDINATES * sizeof(double), true},
                     [ARRAY_RANK] = {"rank", "Int32", sizeof(int32_t), false},
                     [ARRAY_LEVEL] = {"level", "Float32", sizeof(float), false},
                     [ARRAY_TYPES] = {"types", "UInt8", sizeof(uint8_t), false}};

/* Sizes and offsets are as the tags give them, until they have been checked. */
typedef struct {
  const char *path;
  Bytes bytes;
  double points, cells, offsets[ARRAYS];
  bool listed[ARRAYS];
} Layout;

static void unmap(void *resource) {
  const Bytes *bytes = resource;
  munmap(bytes->data, bytes->size);
}

static Status map_file(Pool *pool, const char *path, Bytes *mapped) {
  Bytes *bytes;
  ALLOCATE(pool, bytes, 1);
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0)
    FAIL(STATUS_INPUT, "%s: cannot open: %s; restore it, or run the case again", path,
         strerror(errno));
  struct stat about;
  const bool filled = fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode) && about.st_size > 0;
  if (filled)
    *bytes =
        (Bytes){mmap(NULL, about.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0), about.st_size};
  const int error = errno;
  close(descriptor);
  if (!filled) DAMAGED(path, "%s", "it is empty");
  if (bytes->data == MAP_FAILED) FAIL(STATUS_SYSTEM, "%s: cannot read: %s", path, strerror(error));
  *mapped = *bytes;
  return pool_defer(pool, unmap, bytes);
}

static Status read_tag(void *context, const char *tag, const char **attributes) {
  Layout *layout = context;
  if (strcmp(tag, "Piece") == 0) {
    layout->points = xml_number(attributes, "NumberOfPoints");
    layout->cells = xml_number(attributes, "NumberOfCells");
  }
  for (int i = 0; i < ARRAYS; i++)
    if (strcmp(xml_attribute(attributes, "Name"), formats[i].name) == 0 &&
        strcmp(xml_attribute(attributes, "type"), formats[i].type) == 0) {
      layout->listed[i] = true;
      layout->offsets[i] = xml_number(attributes, "offset");
    }
  return STATUS_OK;
}

/* Each array starts with its size. */
static Status locate_array(const Layout *layout, size_t start, ArrayName name, const char **array) {
  const double size =
      (double)formats[name].bytes * (formats[name].of_nodes ? layout->points : layout->cells);
  const double offset = layout->offsets[name];
  uint64_t stated;
  if (!layout->listed[name]) DAMAGED(layout->path, "it has no `%s`", formats[name].name);
  if (!(offset >= 0 && size >= 1 &&
        offset + sizeof stated + size <= (double)(layout->bytes.size - start)))
    DAMAGED(layout->path, "it ends before its `%s` does", formats[name].name);
  const char *first = layout->bytes.data + start + (size_t)offset;
  memcpy(&stated, first, sizeof stated);
  if ((double)stated != size)
    DAMAGED(layout->path, "its `%s` has the wrong size", formats[name].name);
  *array = first + sizeof stated;
  return STATUS_OK;
}

static Status identify_cells(Pool *pool, const Layout *layout, Snapshot *snapshot) {
  const int type = (uint8_t)snapshot->arrays[ARRAY_TYPES][0];
  snapshot->cells = (int64_t)layout->cells;
  for (Shape shape = SHAPE_SEGMENT; shape <= SHAPE_RECTANGLE; shape++)
    for (int order = 1; order <= MAX_DEGREE; order++) {
      const Basis basis = basis_create(shape, order, true);
      if (type == vtu_cell_type(shape) && basis.modes * layout->cells == layout->points)
        return lagrange_create(pool, &basis, &snapshot->lagrange);
    }
  DAMAGED(layout->path, "its cells, of type %d, are no Lagrange cells with their own nodes", type);
}

static Status measure_bounds(const char *path, Snapshot *snapshot) {
  snapshot->bounds = bounds_of(NULL, 0);
  for (int64_t cell = 0; cell < snapshot->cells; cell++)
    for (int corner = 0; corner < shape_faces(snapshot->lagrange.shape); corner++) {
      const Point point = snapshot_node(snapshot, cell, corner);
      if (!isfinite(point_dot(point, point)))
        DAMAGED(path, "cell %" PRId64 " has a corner at (%g, %g)", cell, point.x, point.y);
      snapshot->bounds = bounds_union(snapshot->bounds, (Bounds){point, point});
    }
  return STATUS_OK;
}

Status snapshot_open(Pool *pool, const char *path, ArrayName needed, Snapshot *snapshot) {
  Layout layout = {.path = path};
  size_t end;
  *snapshot = (Snapshot){0};
  TRY(map_file(pool, path, &layout.bytes));
  TRY(xml_read(path, layout.bytes, read_tag, &layout, &end));
  const char *mark = end ? memchr(layout.bytes.data + end, '_', layout.bytes.size - end) : NULL;
  if (!mark) DAMAGED(path, "%s", "it has no appended data");
  const ArrayName optional = needed == ARRAY_ARRIVAL ? ARRAY_PHI : ARRAY_ARRIVAL;
  for (ArrayName name = 0; name < ARRAYS; name++)
    if (layout.listed[name] || (name != optional && name != ARRAY_LEVEL))
      TRY(locate_array(&layout, mark + 1 - layout.bytes.data, name, snapshot->arrays + name));
  TRY(identify_cells(pool, &layout, snapshot));
  return measure_bounds(path, snapshot);
}

Point snapshot_node(const Snapshot *snapshot, int64_t cell, int node) {
  const size_t index = (size_t)cell * snapshot->lagrange.nodes.count + node;
  Point point;
  memcpy(&point, snapshot->arrays[ARRAY_POINTS] + index * formats[ARRAY_POINTS].bytes,
         sizeof point);
  return point;
}

int snapshot_rank(const Snapshot *snapshot, int64_t cell) {
  int32_t rank;
  memcpy(&rank, snapshot->arrays[ARRAY_RANK] + cell * sizeof rank, sizeof rank);
  return rank;
}

double snapshot_level(const Snapshot *snapshot, int64_t cell) {
  float level;
  memcpy(&level, snapshot->arrays[ARRAY_LEVEL] + cell * sizeof level, sizeof level);
  return level;
}

void snapshot_values(const Snapshot *snapshot, ArrayName array, int64_t cell, double *values) {
  const size_t size = snapshot->lagrange.nodes.count * sizeof *values;
  memcpy(values, snapshot->arrays[array] + cell * size, size);
}

double snapshot_interpolate(const Snapshot *snapshot, const double *values, Point place) {
  const Lagrange *lagrange = &snapshot->lagrange;
  const double value = lagrange_value(lagrange, values, place);
  if (!isnan(value)) return value;
  double sum = 0, known = 0, unknown = 0;
  for (int node = 0; node < lagrange->nodes.count; node++) {
    const double weight = fmax(0, 1 - fabs(place.x - lagrange->place[node][0])) *
                          fmax(0, 1 - fabs(place.y - lagrange->place[node][1]));
    *(isnan(values[node]) ? &unknown : &known) += weight;
    if (!isnan(values[node])) sum += weight * values[node];
  }
  return known > unknown ? sum / known : NAN;
}
