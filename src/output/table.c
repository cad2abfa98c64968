#include "output/table.h"

#include "base/file.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

/* The size without a last row that was cut short. */
static int64_t size_of_whole_rows(FILE *stream, int64_t size) {
  while (size > 0 && (fseeko(stream, size - 1, SEEK_SET) != 0 || fgetc(stream) != '\n')) size--;
  return size;
}

Status table_open(Pool *pool, const char *path, int64_t size, Table *table) {
  FILE *stream = fopen(path, "a+be");
  if (!stream) return file_write_failure(path, errno);
  TRY(pool_defer(pool, close_stream, stream));
  const int64_t found = fseeko(stream, 0, SEEK_END) == 0 ? ftello(stream) : 0;
  if (found < size) {
    notice("%s is shorter than it was at the checkpoint; the missing rows stay missing", path);
    size = size_of_whole_rows(stream, found);
  }
  if (ftruncate(fileno(stream), size) != 0 || fseeko(stream, size, SEEK_SET) != 0)
    return file_write_failure(path, errno);
  *table = (Table){.path = path, .stream = stream, .size = size};
  return STATUS_OK;
}

Status table_add_row(Table *table, const Measures *row) {
  const int last = row->count - 1;
  if (table->size == 0)
    for (int i = 0; i <= last; i++)
      table->size += fprintf(table->stream, "%s%c", row->name[i], i == last ? '\n' : ',');
  for (int i = 0; i <= last; i++)
    table->size += fprintf(table->stream, "%.17g%c", isnan(row->value[i]) ? NAN : row->value[i],
                           i == last ? '\n' : ',');
  return ferror(table->stream) ? file_write_failure(table->path, errno) : STATUS_OK;
}

Status table_flush(Table *table, bool durable) {
  if (!table->stream) return STATUS_OK;
  if (fflush(table->stream) != 0 || (durable && fsync(fileno(table->stream)) != 0))
    return file_write_failure(table->path, errno);
  return STATUS_OK;
}
