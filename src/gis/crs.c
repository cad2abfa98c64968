#include "gis/crs.h"

#include "base/file.h"
#include "base/text.h"
#include "gis/gdal.h"

#include <math.h>
#include <unistd.h>

enum { PRJ_SIZE_LIMIT = 1 << 16 };

/* One question to GDAL about a system. */
typedef struct {
  Pool *pool;
  const char *text, *other;
  Crs crs;
  const char *answer;
  double number;
} Query;

static Status create_handle(Pool *pool, const char *text, void **handle) {
  *handle = gdal.OSRNewSpatialReference(NULL);
  TRY(pool_defer(pool, gdal.OSRRelease, *handle));
  if (gdal.OSRSetFromUserInput(*handle, text) != 0)
    FAIL(STATUS_INPUT,
         "'%.*s' is not a coordinate system that PROJ knows; give one like EPSG:32610",
         text_excerpt(text, strlen(text)), text);
  gdal.OSRSetAxisMappingStrategy(*handle, OAMS_TRADITIONAL_GIS_ORDER);
  return STATUS_OK;
}

static Status print_wkt(Pool *pool, void *handle, const char *dialect, const char **wkt) {
  char *printed = NULL, *copy = NULL;
  const bool failed = gdal.OSRExportToWktEx(handle, &printed, (const char *[]){dialect, NULL});
  const Status status = failed ? STATUS_INPUT : pool_format(pool, &copy, "%s", printed);
  gdal.VSIFree(printed);
  if (failed) FAIL(status, "GDAL cannot describe the coordinate system; give `crs: none`");
  *wkt = copy;
  return status;
}

Status crs_from_handle(Pool *pool, void *handle, Crs *crs) {
  *crs = (Crs){.in_degrees = handle && gdal.OSRIsGeographic(handle)};
  if (!crs->in_degrees && !(handle && gdal.OSRIsProjected(handle))) return STATUS_OK;
  TRY(print_wkt(pool, handle, "FORMAT=WKT2_2018", &crs->wkt));
  /* What a GeoPackage has in place of none. */
  if (!strncasecmp(crs_name(crs->wkt).text, "Undefined ", strlen("Undefined "))) *crs = (Crs){0};
  return STATUS_OK;
}

static Status parse(void *context) {
  SCRATCH(scratch);
  Query *query = context;
  void *handle;
  TRY(create_handle(&scratch, query->text, &handle));
  return crs_from_handle(query->pool, handle, &query->crs);
}

Status crs_parse(Pool *pool, const char *text, Crs *crs) {
  Query query = {.pool = pool, .text = text};
  TRY(gdal_run(parse, &query));
  *crs = query.crs;
  return STATUS_OK;
}

Status crs_read_beside(Pool *pool, const char *path, Crs *crs) {
  SCRATCH(scratch);
  *crs = (Crs){0};
  const char *dot = strrchr(path, '.');
  if (!dot || strchr(dot, '/')) return STATUS_OK;
  char *beside, *text;
  Bytes bytes;
  TRY(pool_format(&scratch, &beside, "%.*s.prj", (int)(dot - path), path));
  if (access(beside, R_OK) != 0) return STATUS_OK;
  TRY(file_read(&scratch, beside, PRJ_SIZE_LIMIT, &bytes));
  TRY(text_decode(pool, beside, bytes.data, bytes.size, &text));
  text = text_trim(text);
  const bool in_degrees = !strncmp(text, "GEOGC", strlen("GEOGC"));
  if (in_degrees || !strncmp(text, "PROJC", strlen("PROJC"))) *crs = (Crs){text, in_degrees, true};
  return STATUS_OK;
}

CrsName crs_name(const char *wkt) {
  CrsName name;
  const char *quote = strchr(wkt, '"'), *start = quote ? quote + 1 : wkt;
  snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(start, "\""), start);
  return name;
}

static Status compare(void *context) {
  static const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", NULL};
  SCRATCH(scratch);
  Query *query = context;
  void *first, *second;
  TRY(create_handle(&scratch, query->text, &first));
  TRY(create_handle(&scratch, query->other, &second));
  query->number = gdal.OSRIsSameEx(first, second, options);
  return STATUS_OK;
}

Status crs_differs(Crs own, const InputContext *context, bool *differs) {
  *differs = own.wkt && context && context->crs && strcmp(own.wkt, context->crs) != 0;
  if (!*differs) return STATUS_OK;
  if (!gdal_is_available())
    FAIL(STATUS_INPUT,
         "is in '%s' and the case in '%s'; to bring them together " GDAL_REMEDY
         ", or if they are the same give `crs: none`",
         crs_name(own.wkt).text, crs_name(context->crs).text);
  Query query = {.text = own.wkt, .other = context->crs};
  TRY(gdal_run(compare, &query));
  *differs = query.number == 0;
  return STATUS_OK;
}

struct Transform {
  const char *from, *to;
  void *handle;
};

static Status begin_transform(void *context) {
  SCRATCH(scratch);
  Transform *transform = context;
  void *from, *to;
  TRY(create_handle(&scratch, transform->from, &from));
  TRY(create_handle(&scratch, transform->to, &to));
  transform->handle = gdal.OCTNewCoordinateTransformation(from, to);
  if (transform->handle) return STATUS_OK;
  FAIL(STATUS_INPUT, "PROJ finds no way from '%s' to '%s'; give the inputs in one system",
       crs_name(transform->from).text, crs_name(transform->to).text);
}

static Status end_transform(void *handle) {
  gdal.OCTDestroyCoordinateTransformation(handle);
  return STATUS_OK;
}

static void destroy_transform(void *handle) { (void)gdal_run(end_transform, handle); }

Status transform_create(Pool *pool, const char *from, const char *to, Transform **transform) {
  ALLOCATE(pool, *transform, 1);
  **transform = (Transform){from, to, NULL};
  TRY(gdal_run(begin_transform, *transform));
  return pool_defer(pool, destroy_transform, (*transform)->handle);
}

typedef struct {
  void *handle;
  size_t count;
  Point *points;
} Batch;

static Status move_points(void *context) {
  const Batch *batch = context;
  for (Point *point = batch->points; point < batch->points + batch->count; point++) {
    int moved = 0;
    gdal.OCTTransformEx(batch->handle, 1, &point->x, &point->y, NULL, &moved);
    if (!moved) *point = (Point){NAN, NAN};
  }
  return STATUS_OK;
}

Status transform_apply(const Transform *transform, size_t count, Point *points) {
  return gdal_run(move_points, &(Batch){transform->handle, count, points});
}

Status crs_transform(const char *place, const char *from, const char *to, size_t count,
                     Point *points) {
  SCRATCH(scratch);
  Transform *transform;
  TRY_AT(place, transform_create(&scratch, from, to, &transform));
  TRY(transform_apply(transform, count, points));
  for (size_t i = 0; i < count; i++)
    if (!isfinite(points[i].x + points[i].y))
      FAIL(STATUS_INPUT,
           "%s: has a point that cannot be brought from '%s' to '%s'; check its system, and that "
           "the longitude comes first",
           place, crs_name(from).text, crs_name(to).text);
  return STATUS_OK;
}

Status crs_suiting(Pool *pool, const char *from, Point point, const char **code) {
  enum { NORTH = 32600, SOUTH = 32700, POLAR = 61, ZONES = 60 };
  TRY(crs_transform("mesh", from, LONGITUDE_LATITUDE, 1, &point));
  const int zone = point.y > 84 || point.y < -80 ? POLAR : 1 + (int)((point.x + 540) / 6) % ZONES;
  char *text;
  TRY(pool_format(pool, &text, "EPSG:%d", (point.y >= 0 ? NORTH : SOUTH) + zone));
  *code = text;
  return STATUS_OK;
}

static Status find_unit(void *context) {
  SCRATCH(scratch);
  Query *query = context;
  void *handle;
  TRY(create_handle(&scratch, query->text, &handle));
  query->number = gdal.OSRGetLinearUnits(handle, NULL);
  return STATUS_OK;
}

/* Metres between close points, on the ellipsoid of WGS 84. */
static double ground_distance(Point a, Point b) {
  static const double RADIUS = 6378137, ECCENTRICITY_SQUARED = 0.00669438, DEGREE = M_PI / 180;
  const double flattening = 1 - ECCENTRICITY_SQUARED * pow(sin(a.y * DEGREE), 2);
  const double east = remainder(b.x - a.x, 360) * cos(a.y * DEGREE);
  const double north = (b.y - a.y) * (1 - ECCENTRICITY_SQUARED) / flattening;
  return RADIUS * DEGREE / sqrt(flattening) * hypot(east, north);
}

Status crs_scale(const char *wkt, Point point, double *scale) {
  Query unit = {.text = wkt};
  Point steps[] = {point, {point.x + 1, point.y}, {point.x, point.y + 1}};
  TRY(gdal_run(find_unit, &unit));
  TRY(crs_transform("mesh", wkt, LONGITUDE_LATITUDE, COUNT_OF(steps), steps));
  const double east = unit.number / ground_distance(steps[0], steps[1]);
  const double north = unit.number / ground_distance(steps[0], steps[2]);
  *scale = fabs(log(east)) > fabs(log(north)) ? east : north;
  return STATUS_OK;
}

static Status find_code(void *context) {
  SCRATCH(scratch);
  Query *query = context;
  void *handle;
  TRY(create_handle(&scratch, query->text, &handle));
  const char *authority = gdal.OSRGetAuthorityName(handle, NULL);
  const char *code = gdal.OSRGetAuthorityCode(handle, NULL);
  char *name;
  if (!authority || !code) return STATUS_OK;
  TRY(pool_format(query->pool, &name, "urn:ogc:def:crs:%s::%s", authority, code));
  query->answer = name;
  return STATUS_OK;
}

static Status print_for_esri(void *context) {
  SCRATCH(scratch);
  Query *query = context;
  void *handle;
  TRY(create_handle(&scratch, query->text, &handle));
  return print_wkt(query->pool, handle, "FORMAT=WKT1_ESRI", &query->answer);
}

/* A system that was read without GDAL comes from a .prj file, and stays as it stood there. */
static Status respell(Task *task, Pool *pool, const char *wkt, const char **text) {
  Query query = {.pool = pool, .text = wkt, .answer = wkt};
  if (gdal_is_loaded()) TRY(gdal_run(task, &query));
  *text = query.answer;
  return STATUS_OK;
}

Status crs_for_geojson(Pool *pool, const char *wkt, const char **name) {
  return respell(find_code, pool, wkt, name);
}

Status crs_for_prj(Pool *pool, const char *wkt, const char **text) {
  return respell(print_for_esri, pool, wkt, text);
}
