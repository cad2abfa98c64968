#include "gis/npy.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MARK_SIZE = sizeof NPY_MARK - 1, HEADER_LIMIT = 1 << 12, WRITTEN_HEADER = 128 };
enum { MOST_AXES = 8 };

static const bool HOST_IS_BIG_ENDIAN = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

static uint64_t read_bits(const unsigned char *bytes, int size, bool big_endian) {
  uint64_t bits = 0;
  for (int i = 0; i < size; i++) bits = bits << 8 | bytes[big_endian ? i : size - 1 - i];
  return bits;
}

/* The header is a Python dictionary. Gives what follows a key and its colon, or "". */
static const char *entry(const char *header, const char *key) {
  const char *found = strstr(header, key);
  return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

static Status read_type(const char *type, NpyFile *file) {
  static const char *const types[] = {"b1", "i1", "i2", "i4", "i8", "u1",
                                      "u2", "u4", "u8", "f4", "f8"};
  const size_t length = strcspn(type, "'\"");
  for (int i = 0; i < COUNT_OF(types); i++) {
    if (length != 3 || !strchr("<>|=", type[0]) || strncmp(type + 1, types[i], 2) != 0) continue;
    file->big_endian = type[0] == '>' || (type[0] == '=' && HOST_IS_BIG_ENDIAN);
    file->kind = type[1];
    file->size = type[2] - '0';
    return STATUS_OK;
  }
  FAIL(STATUS_INPUT, "%s: holds values of the type '%.*s'; save the array with .astype(float)",
       file->name, text_excerpt(type, length), type);
}

/* Leading axes of length 1 are dropped, such as the one band that rasterio gives. */
static Status read_shape(const char *text, NpyFile *file) {
  const char *cursor = text + (*text == '(');
  int64_t lengths[MOST_AXES];
  int count = 0, first = 0;
  for (char *end; text_is_digit(*cursor) && count < MOST_AXES; cursor = end + strspn(end, "L, "))
    lengths[count++] = strtoll(cursor, &end, 10);
  while (count - first > 2 && lengths[first] == 1) first++;
  const int axes = *cursor == ')' ? count - first : 0;
  file->rows = axes == 2 ? lengths[first] : 1;
  file->columns = axes == 1 || axes == 2 ? lengths[count - 1] : 0;
  if (file->rows > 0 && file->columns > 0) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: has the shape %.*s); save an array of rows and columns", file->name,
       text_excerpt(text, strcspn(text, ")\n")), text);
}

static bool read_header(FILE *stream, char header[HEADER_LIMIT]) {
  unsigned char start[MARK_SIZE + 2], length[4];
  if (fread(start, sizeof start, 1, stream) != 1 || memcmp(start, NPY_MARK, MARK_SIZE) != 0)
    return false;
  const int width = start[MARK_SIZE] == 1 ? 2 : 4; /* by the version */
  if (fread(length, width, 1, stream) != 1) return false;
  const uint64_t size = read_bits(length, width, false);
  return size < HEADER_LIMIT && fread(header, size, 1, stream) == 1;
}

Status npy_begin(const char *name, FILE *stream, NpyFile *file) {
  char header[HEADER_LIMIT] = "";
  *file = (NpyFile){.name = name, .stream = stream};
  if (!read_header(stream, header) || !strspn(entry(header, "fortran_order"), "TF"))
    FAIL(STATUS_INPUT, "%s: has no header of a .npy file; write it with numpy.save", name);
  file->start = ftello(stream);
  file->by_columns = *entry(header, "fortran_order") == 'T';
  TRY(read_type(entry(header, "descr"), file));
  TRY(read_shape(entry(header, "shape"), file));
  const int64_t found = fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) - file->start : 0;
  if (found / file->size / file->columns < file->rows)
    FAIL(STATUS_INPUT,
         "%s: ends before its %" PRId64 " rows of %" PRId64 " values do; save or copy it again",
         name, file->rows, file->columns);
  return STATUS_OK;
}

Status npy_open(Pool *pool, const char *path, NpyFile *file) {
  FILE *stream = fopen(path, "rbe");
  if (!stream) FAIL(STATUS_INPUT, "%s: cannot open: %s; check the path", path, strerror(errno));
  TRY(pool_defer(pool, close_stream, stream));
  return npy_begin(path, stream, file);
}

static double decode(const NpyFile *file, const unsigned char *bytes) {
  const uint64_t bits = read_bits(bytes, file->size, file->big_endian);
  const uint64_t sign = (uint64_t)1 << (8 * file->size - 1);
  if (file->kind == 'i') return (double)(int64_t)((bits ^ sign) - sign);
  if (file->kind != 'f') return (double)bits;
  if (file->size == sizeof(float)) {
    const union {
      uint32_t bits;
      float value;
    } narrow = {(uint32_t)bits};
    return narrow.value;
  }
  const union {
    uint64_t bits;
    double value;
  } wide = {bits};
  return wide.value;
}

/* Reads `count` values from number `first` on, and stores them `stride` apart. */
static Status read_run(const NpyFile *file, int64_t first, int64_t count, double *values,
                       int64_t stride) {
  enum { CHUNK = 2048 };
  unsigned char bytes[CHUNK * sizeof(double)];
  fseeko(file->stream, file->start + first * file->size, SEEK_SET);
  for (int64_t done = 0; done < count; done += CHUNK) {
    const size_t size = (size_t)(count - done < CHUNK ? count - done : CHUNK);
    if (fread(bytes, file->size, size, file->stream) != size)
      FAIL(STATUS_INPUT, "%s: cannot read all of it; save or copy it again", file->name);
    for (size_t i = 0; i < size; i++)
      values[(done + i) * stride] = decode(file, bytes + i * file->size);
  }
  return STATUS_OK;
}

Status npy_read(const NpyFile *file, Window window, double *values) {
  for (int64_t i = 0; i < (file->by_columns ? window.columns : window.rows); i++)
    TRY(file->by_columns ? read_run(file, (window.column + i) * file->rows + window.row,
                                    window.rows, values + i, window.columns)
                         : read_run(file, (window.row + i) * file->columns + window.column,
                                    window.columns, values + i * window.columns, 1));
  return STATUS_OK;
}

void npy_print_header(FILE *stream, int64_t rows, int64_t columns) {
  enum { LENGTH = WRITTEN_HEADER - MARK_SIZE - 4 };
  char text[LENGTH];
  snprintf(text, sizeof text,
           "{'descr': '%cf8', 'fortran_order': False, 'shape': (%" PRId64 ", %" PRId64 "), }",
           HOST_IS_BIG_ENDIAN ? '>' : '<', rows, columns);
  fprintf(stream, NPY_MARK "%c%c%c%c%-*s\n", 1, 0, LENGTH, 0, LENGTH - 1, text);
}
