#include "gis/format.h"

#include "gis/gdal.h"
#include "gis/npy.h"

#include <fnmatch.h>
#include <stdio.h>
#include <sys/stat.h>

enum { HEAD_SIZE = 1 << 14 };

typedef struct {
  const char *name;
  const char *endings; /* a shell pattern */
  const char *mark;    /* the first bytes, or NULL */
  size_t mark_size;
} KnownFormat;

#define MARK(text) text, sizeof(text) - 1

/* Enough to name the usual ones without GDAL, and to tell shapes from a table of points. */
static const KnownFormat KNOWN[] = {
    {"a GeoTIFF", "*.@(tif|tiff|gtif)", MARK("II*\0")},
    {"a GeoTIFF", "", MARK("MM\0*")},
    {"a GeoTIFF", "", MARK("II+\0")},
    {"a GeoPackage", "*.@(gpkg|sqlite)", MARK("SQLite format 3")},
    {"a shapefile", "*.@(shp|shx|shz|shp.zip)", MARK("\0\0\x27\x0a\0\0\0\0")},
    {"GeoJSON", "*.@(geojson|json|geojsonl|geojsons|topojson)", MARK("{\"")},
    {"a netCDF file", "*.@(nc|nc4)", MARK("CDF\x01")},
    {"a PNG image", "*.png", MARK("\x89PNG")},
    {"a VRT", "*.vrt", NULL, 0},
    {"a GIS file", "*.@(kml|kmz|gml|gpx|fgb|dxf|gdb|mif|bil|flt|img|jp2|lcp)", NULL, 0}};

typedef struct {
  char bytes[HEAD_SIZE];
  size_t size;
} Head;

static bool is_named(const char *path, const char *endings) {
  return fnmatch(endings, path, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

static bool starts_with(const Head *head, const char *mark, size_t size) {
  return mark && head->size >= size && !memcmp(head->bytes, mark, size);
}

static const char *known_name(const char *path, const Head *head) {
  for (int i = 0; i < COUNT_OF(KNOWN); i++)
    if (starts_with(head, KNOWN[i].mark, KNOWN[i].mark_size)) return KNOWN[i].name;
  for (int i = 0; i < COUNT_OF(KNOWN); i++)
    if (is_named(path, KNOWN[i].endings)) return KNOWN[i].name;
  return NULL;
}

/* The keyword is ASCII in any encoding, once the other bytes are dropped. */
static bool is_ascii_grid(const char *path, const Head *head) {
  char text[HEAD_SIZE + 1] = "";
  for (size_t i = 0, length = 0; i < head->size; i++)
    if (head->bytes[i]) text[length++] = head->bytes[i];
  const char *name = strrchr(path, '/');
  return strcasestr(text, "ncols") || is_named(path, "*.@(asc|txt|csv)") ||
         !strchr(name ? name : path, '.');
}

Status format_detect(DataFile file, DataKind kind, Format *format) {
  const char *path = file.path;
  *format = context_array(file.context, path) ? FORMAT_ARRAY : FORMAT_TEXT;
  if (*format == FORMAT_ARRAY) return STATUS_OK;
  if (!strncmp(path, "/vsi", strlen("/vsi")) || strstr(path, "://"))
    FAIL(STATUS_INPUT, "%s: only local files are read; download or unpack it, and give its path",
         path);
  /* Reading from a pipe would use it up. Some formats of GDAL are folders. */
  struct stat about;
  if (stat(path, &about) != 0 || !(S_ISREG(about.st_mode) || S_ISDIR(about.st_mode)))
    return STATUS_OK;
  FILE *stream = fopen(path, "rbe");
  if (!stream) return STATUS_OK;
  Head head;
  head.size = fread(head.bytes, 1, sizeof head.bytes, stream);
  fclose(stream);
  if (starts_with(&head, MARK(NPY_MARK)) || is_named(path, "*.npy")) *format = FORMAT_NPY;
  if (*format == FORMAT_NPY) return STATUS_OK;
  const char *name = known_name(path, &head);
  if (!name && (kind == DATA_SHAPES || (S_ISREG(about.st_mode) && is_ascii_grid(path, &head))))
    return STATUS_OK;
  *format = FORMAT_GDAL;
  if (gdal_is_available()) return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: is %s, which needs GDAL; " GDAL_REMEDY ", or convert it to %s", path,
       name ? name : "a raster of some other kind than .asc and .npy",
       kind == DATA_RASTER ? "an ESRI ASCII grid with `gdal_translate -of AAIGrid`"
                           : "a CSV file with the columns x and y");
}
