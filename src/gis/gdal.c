#include "gis/gdal.h"

#include "base/types.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The number in the library's name rises with each release; GDAL 3.4 has 30. */
enum { OLDEST_LIBRARY = 30, NEWEST_LIBRARY = 50 };

/* Drivers for services that open local descriptions of them. Others tell by having a prefix. */
static const char *const SERVICES[] = {"HTTP", "WMS", "WMTS",   "WCS",    "WFS",      "OGCAPI",
                                       "DAAS", "NGW", "STACIT", "STACTA", "GPSBabel", NULL};

/* The first shuts all of /vsicurl/ and its kin at once, where they would otherwise retry. */
static const char *const OPTIONS[][2] = {
    {"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"}, {"GDAL_HTTP_MAX_RETRY", "0"},
    {"GDAL_VRT_ENABLE_PYTHON", "NO"},           {"GDAL_NUM_THREADS", "1"},
    {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},          {"OGR_GEOJSON_MAX_OBJ_SIZE", "0"}};

GdalFunctions gdal;

static bool loaded;
static char first_error[MESSAGE_SIZE / 2];

static void *open_library(void) {
  const char *named = getenv("HJDG_GDAL");
  if (named && *named) return strcmp(named, "none") == 0 ? NULL : dlopen(named, RTLD_LAZY);
  void *library = dlopen("libgdal.so", RTLD_LAZY);
  for (int number = NEWEST_LIBRARY; !library && number >= OLDEST_LIBRARY; number--) {
    char name[sizeof "libgdal.so.2147483647"];
    snprintf(name, sizeof name, "libgdal.so.%d", number);
    library = dlopen(name, RTLD_LAZY);
  }
  return library;
}

bool gdal_is_available(void) {
#define ENTRY(result, name, ...) {#name, offsetof(GdalFunctions, name)},
  static const struct {
    const char *name;
    size_t offset;
  } entries[] = {GDAL_FUNCTIONS(ENTRY)};
#undef ENTRY
  if (loaded) return true;
  void *library = open_library();
  for (int i = 0; library && i < COUNT_OF(entries); i++) {
    const void *function = dlsym(library, entries[i].name);
    if (!function) return false;
    memcpy((char *)&gdal + entries[i].offset, &function, sizeof function);
  }
  return loaded = library != NULL;
}

bool gdal_is_loaded(void) { return loaded; }

static void keep_error(int severity, int number, const char *text) {
  (void)number;
  if (severity < CE_FAILURE || first_error[0]) return;
  snprintf(first_error, sizeof first_error, "%s", text);
  for (char *end = strchr(first_error, '\n'); end; end = strchr(end, '\n')) *end = ' ';
}

const char *gdal_error(void) { return first_error[0] ? first_error : NULL; }
void gdal_forget_error(void) { first_error[0] = '\0'; }

typedef struct {
  Task *task;
  void *context;
} Call;

/* The calling program may use GDAL too, so what holds for the whole process is put back. */
static Status call(void *context) {
  static _Thread_local bool prepared, busy;
  const Call *asked = context;
  if (busy) return asked->task(asked->context);
  if (!prepared) {
    gdal.CPLPushErrorHandler(keep_error);
    for (int i = 0; i < COUNT_OF(OPTIONS); i++)
      gdal.CPLSetThreadLocalConfigOption(OPTIONS[i][0], OPTIONS[i][1]);
    if (!gdal.GDALGetDriverByName("GTiff")) gdal.GDALAllRegister();
    prepared = true;
  }
  const int64_t cache = gdal.GDALGetCacheMax64();
  const int network = gdal.OSRGetPROJEnableNetwork();
  gdal.GDALSetCacheMax64(GDAL_CACHE_BYTES);
  if (network) gdal.OSRSetPROJEnableNetwork(false);
  gdal_forget_error();
  busy = true;
  const Status status = asked->task(asked->context);
  busy = false;
  if (network) gdal.OSRSetPROJEnableNetwork(true);
  gdal.GDALSetCacheMax64(cache);
  return status;
}

Status gdal_run(Task *task, void *context) {
  if (!gdal_is_available()) FAIL(STATUS_INPUT, "this needs GDAL; " GDAL_REMEDY);
  return offline_run(call, &(Call){task, context});
}

static Status close_dataset(void *dataset) {
  gdal.GDALClose(dataset);
  return STATUS_OK;
}

void gdal_close(void *dataset) { (void)gdal_run(close_dataset, dataset); }

static bool is_virtual(const char *name) {
  for (const char *at = strstr(name, "/vsi"); at; at = strstr(at + 1, "/vsi"))
    if (at == name || strchr(" :`'\"{", at[-1])) return true;
  return strstr(name, "://") != NULL;
}

static Status refuse_remote(const char *path, const char *detail) {
  FAIL(STATUS_INPUT,
       "%s: takes its data from a server or a virtual path (%.300s), but only local files are "
       "read; save a local copy with gdal_translate or ogr2ogr",
       path, detail);
}

Status gdal_refuse(const char *path) {
  const char *error = gdal_error() ? gdal_error() : "no reason given";
  /* The last two are libcurl's words for the socket that it was denied. */
  if (is_virtual(error) || strstr(error, "connect to") || strstr(error, "resolve "))
    return refuse_remote(path, error);
  FAIL(STATUS_INPUT, "%s: GDAL cannot read it: %s; check it with gdalinfo or ogrinfo", path, error);
}

static bool is_service(void *driver) {
  for (const char *const *name = SERVICES; *name; name++)
    if (!strcmp(*name, gdal.GDALGetDriverShortName(driver))) return true;
  return gdal.GDALGetMetadataItem(driver, "DMD_CONNECTION_PREFIX", NULL) &&
         !gdal.GDALGetMetadataItem(driver, "DMD_EXTENSIONS", NULL);
}

static Status list_file_drivers(Pool *pool, const char ***names) {
  const int count = gdal.GDALGetDriverCount();
  ALLOCATE(pool, *names, count + 1);
  for (int i = 0, kept = 0; i < count; i++)
    if (!is_service(gdal.GDALGetDriver(i)))
      (*names)[kept++] = gdal.GDALGetDriverShortName(gdal.GDALGetDriver(i));
  return STATUS_OK;
}

static Status refuse_unopened(const char *path, unsigned kind) {
  void *driver = gdal.GDALIdentifyDriverEx(path, kind, SERVICES, NULL);
  if (driver) return refuse_remote(path, gdal.GDALGetDriverShortName(driver));
  const unsigned other = kind ^ (GDAL_OF_RASTER | GDAL_OF_VECTOR);
  if (!gdal.GDALIdentifyDriverEx(path, kind, NULL, NULL) &&
      gdal.GDALIdentifyDriverEx(path, other, NULL, NULL))
    FAIL(STATUS_INPUT, "%s: %s", path,
         other == GDAL_OF_RASTER ? "is a raster, not shapes; give it under `raster`"
                                 : "holds shapes, not a raster; give it under `polygon`");
  return gdal_refuse(path);
}

Status gdal_open(Pool *pool, const char *path, const char *name, unsigned kind, void **dataset) {
  SCRATCH(scratch);
  const char **drivers;
  TRY(list_file_drivers(&scratch, &drivers));
  *dataset = gdal.GDALOpenEx(name, kind | GDAL_OF_VERBOSE_ERROR, drivers, NULL, NULL);
  if (!*dataset) return refuse_unopened(path, kind);
  TRY(pool_defer(pool, gdal_close, *dataset));
  char **files = gdal.GDALGetFileList(*dataset);
  TRY(pool_defer(&scratch, gdal.CSLDestroy, files));
  for (char **file = files; file && *file; file++)
    if (is_virtual(*file)) return refuse_remote(path, *file);
  /* Such as a coordinate system that could not be fetched, which must not pass for the default. */
  return gdal_error() ? gdal_refuse(path) : STATUS_OK;
}
