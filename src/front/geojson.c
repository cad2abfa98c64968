#include "front/geojson.h"

#include "front/front_files.h"
#include "gis/crs.h"
#include "output/folder.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>

enum { TIME, LINE, X, Y, COLUMNS };

static bool read_row(FILE *table, double row[COLUMNS]) {
  char text[COLUMNS * sizeof "-1.2345678901234567e-308,"], *cursor = text;
  if (!fgets(text, sizeof text, table)) return false;
  for (int i = 0; i < COLUMNS; i++) {
    row[i] = strtod(cursor, &cursor);
    cursor += *cursor == ',';
  }
  return true;
}

static Status print_feature(FILE *stream, const char *folder, int64_t index, bool *begun) {
  SCRATCH(scratch);
  char *path;
  TRY(series_path(&scratch, folder, front_table_series, index, &path));
  FILE *table = fopen(path, "re");
  if (!table) {
    notice("%s has been removed, so " FRONTS_MAP_FILE " lacks that front", path);
    return STATUS_OK;
  }
  TRY(pool_defer(&scratch, close_stream, table));
  double row[COLUMNS], line = -1;
  read_row(table, row); /* the header */
  while (read_row(table, row)) {
    if (line < 0)
      fprintf(stream,
              "%s\n{\"type\": \"Feature\", \"properties\": {\"time\": %.16e}, \"geometry\": "
              "{\"type\": \"MultiLineString\", \"coordinates\": [[",
              *begun ? "," : "", row[TIME]);
    fprintf(stream, "%s[%.17g,%.17g]",
            line < 0            ? ""
            : row[LINE] == line ? ","
                                : "],[",
            row[X], row[Y]);
    line = row[LINE];
    *begun = true;
  }
  if (line >= 0) fputs("]]}}", stream);
  return STATUS_OK;
}

typedef struct {
  const char *folder;
  int64_t count;
} FrontTables;

static Status print_fronts(FILE *stream, const void *context) {
  const FrontTables *tables = context;
  bool begun = false;
  for (int64_t i = 0; i < tables->count; i++) TRY(print_feature(stream, tables->folder, i, &begun));
  return STATUS_OK;
}

/* The member `crs` is from the GeoJSON of 2008, and the only way to keep a projected system. */
static Status print_collection(FILE *stream, GeojsonLayer layer, const char *crs) {
  SCRATCH(scratch);
  const char *name;
  TRY(crs_for_geojson(&scratch, crs, &name));
  json_t *member = json_pack("{ss s{ss}}", "type", "name", "properties", "name", name);
  fprintf(stream, "{\"type\": \"FeatureCollection\", \"name\": \"%s\", \"crs\": ", layer.name);
  if (json_dumpf(member, stream, 0) != 0) fputs("null", stream);
  json_decref(member);
  fputs(", \"features\": [", stream);
  TRY(layer.print(stream, layer.context));
  fputs("\n]}\n", stream);
  return STATUS_OK;
}

Status geojson_write(const char *folder, GeojsonLayer layer, const char *crs) {
  SCRATCH(scratch);
  char *path, *temporary;
  TRY(pool_format(&scratch, &path, "%s/%s", folder, layer.file));
  TRY(pool_format(&scratch, &temporary, "%s" TEMPORARY_SUFFIX, path));
  FILE *stream = fopen(temporary, "we");
  if (!stream) return file_write_failure(path, errno);
  const Status status = print_collection(stream, layer, crs);
  const bool printed = !ferror(stream), closed = fclose(stream) == 0;
  const int error = errno;
  TRY(pool_defer(&scratch, remove_file, temporary));
  TRY(status);
  return printed && closed ? file_commit(temporary, path) : file_write_failure(path, error);
}

Status fronts_write_geojson(const char *folder, int64_t count, const char *crs) {
  const FrontTables tables = {folder, count};
  return geojson_write(folder, (GeojsonLayer){FRONTS_MAP_FILE, "fronts", print_fronts, &tables},
                       crs);
}
