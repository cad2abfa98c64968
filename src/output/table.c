#include "output/table.h"

#include "base/file.h"

#include <errno.h>
#include <math.h>
#include <string.h>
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

/* Quoted where CSV needs it. A spreadsheet would run what starts like a formula. */
static int64_t print_label(FILE *stream, const char *label) {
  const bool quoted = strpbrk(label, ",\"\r\n");
  const bool signed_number =
      strspn(label, "+-") == 1 && !label[1 + strspn(label + 1, "0123456789.")];
  const bool runs = strspn(label, "=+-@\t\r") > 0 && !signed_number;
  int64_t size = fprintf(stream, "%s%s", quoted ? "\"" : "", runs ? "'" : "");
  for (; *label; label++) size += fprintf(stream, *label == '"' ? "\"%c" : "%c", *label);
  return size + fprintf(stream, "%s\n", quoted ? "\"" : "");
}

Status table_add_row(Table *table, const Measures *row) {
  const int last = row->label ? row->count : row->count - 1;
  if (table->size == 0)
    for (int i = 0; i <= last; i++)
      table->size += fprintf(table->stream, "%s%c", i < row->count ? row->name[i] : "name",
                             i == last ? '\n' : ',');
  for (int i = 0; i < row->count; i++)
    table->size += fprintf(table->stream, "%.17g%c", isnan(row->value[i]) ? NAN : row->value[i],
                           i == last ? '\n' : ',');
  if (row->label) table->size += print_label(table->stream, row->label);
  return ferror(table->stream) ? file_write_failure(table->path, errno) : STATUS_OK;
}

Status table_add_probes(Table *table, const ProbeRows *rows) {
  const Probes *probes = rows->probes;
  const char *name = rows->names.data, *end = name ? name + rows->names.size : NULL;
  for (int i = 0; i < probes->count; i++) {
    Measures row = {.label = name != end ? name : NULL};
    if (row.label) name += strlen(name) + 1;
    measures_add(&row, "t", rows->time);
    measures_add(&row, "x", probes->points[i].x);
    measures_add(&row, "y", probes->points[i].y);
    for (int j = 0; j < rows->quantities->count; j++)
      measures_add(&row, rows->quantities->items[j].name,
                   rows->values[(size_t)j * probes->count + i]);
    TRY(table_add_row(table, &row));
  }
  return table_flush(table, false);
}

Status table_flush(Table *table, bool durable) {
  if (!table->stream) return STATUS_OK;
  if (fflush(table->stream) != 0 || (durable && fsync(fileno(table->stream)) != 0))
    return file_write_failure(table->path, errno);
  return STATUS_OK;
}
