#include "plot/columns.h"

#include "base/file.h"
#include "plot/damage.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static Status read_row(const char *line, Columns *columns) {
  const size_t number = columns->rows + 2;
  Row row;
  row_split(line, ',', &row);
  if (row.count != columns->header.count)
    DAMAGED(columns->path, "line %zu has %d columns, not %d", number, row.count,
            columns->header.count);
  for (int i = 0; i < row.count; i++) {
    const Cell cell = row.cells[i];
    char *end;
    columns->values[i * columns->stride + columns->rows] = strtod(cell.text, &end);
    if (cell.length == 0 || end != cell.text + cell.length)
      DAMAGED(columns->path, "line %zu has no number in column %d", number, i + 1);
  }
  columns->rows++;
  return STATUS_OK;
}

Status columns_read(Pool *pool, const char *path, Columns *columns) {
  Bytes bytes;
  TRY(file_read(pool, path, PTRDIFF_MAX, &bytes));
  if (strlen(bytes.data) != bytes.size) DAMAGED(path, "%s", "it is not text");
  *columns = (Columns){.path = path};
  for (size_t i = 0; i < bytes.size; i++) columns->stride += bytes.data[i] == '\n';
  row_split(bytes.data, ',', &columns->header);
  ALLOCATE(pool, columns->values, columns->stride * columns->header.count);
  for (const char *line = bytes.data; columns->rows + 1 < columns->stride;) {
    line += strcspn(line, "\n") + 1;
    TRY(read_row(line, columns));
  }
  return STATUS_OK;
}

const double *columns_find(const Columns *columns, const char *name) {
  for (int i = 0; i < columns->header.count; i++) {
    const Cell cell = columns->header.cells[i];
    if (cell.length == strlen(name) && memcmp(cell.text, name, cell.length) == 0)
      return columns->values + i * columns->stride;
  }
  return NULL;
}

Status columns_require(const Columns *columns, const char *name, const double **column) {
  *column = columns_find(columns, name);
  if (!*column) DAMAGED(columns->path, "it has no column `%s`", name);
  return STATUS_OK;
}
