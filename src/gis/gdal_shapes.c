#include "gis/gdal_shapes.h"

#include "base/text.h"
#include "case/header.h"
#include "gis/gdal.h"
#include "gis/gdal_layer.h"

#include <math.h>

typedef struct {
  Pool *pool;
  DataFile file;
  Wanted wanted;
  double tolerance;
  Layer layer;
  Shapes shapes;
  size_t room;
  void *polygons; /* gathered for their union */

  /* Of the present feature. */
  int number;
  double time;
  char *name;
} Reader;

static Status add_vertex(Reader *reader, Point point, bool starts) {
  PointList *list = &reader->shapes.vertices;
  if (!isfinite(point.x + point.y) || list->count == POINTS_SIZE_LIMIT)
    FAIL(STATUS_INPUT, "%s: feature %d has a coordinate that is not finite, or too many; mend it",
         reader->file.path, reader->number);
  if ((size_t)list->count == reader->room) {
    reader->room = 2 * reader->room + 1;
    RESIZE(reader->pool, list->points, reader->room);
    RESIZE(reader->pool, list->lines, reader->room);
    RESIZE(reader->pool, list->times, reader->room);
    RESIZE(reader->pool, list->names, reader->room);
    RESIZE(reader->pool, reader->shapes.starts, reader->room);
  }
  reader->shapes.starts[list->count] = starts;
  list->points[list->count] = point;
  list->lines[list->count] = reader->number;
  list->times[list->count] = reader->time;
  list->names[list->count++] = reader->name;
  return STATUS_OK;
}

static Status add_parts(Reader *reader, void *geometry) {
  const int type = gdal.OGR_GT_Flatten(gdal.OGR_G_GetGeometryType(geometry));
  if (gdal.OGR_G_IsEmpty(geometry)) return STATUS_OK;
  if (type != WKB_POINT && type != WKB_LINE_STRING) {
    for (int i = 0; i < gdal.OGR_G_GetGeometryCount(geometry); i++)
      TRY(add_parts(reader, gdal.OGR_G_GetGeometryRef(geometry, i)));
    return STATUS_OK;
  }
  if (type != WKB_POINT && reader->wanted <= WANT_TIMED_POINTS)
    FAIL(STATUS_INPUT,
         "%s: feature %d is not a point; to start a front from a line or an area, make the file a "
         "`distance` or `polygon` field d, and write {inside: d}",
         reader->file.path, reader->number);
  for (int i = 0; i < gdal.OGR_G_GetPointCount(geometry); i++)
    TRY(add_vertex(reader, (Point){gdal.OGR_G_GetX(geometry, i), gdal.OGR_G_GetY(geometry, i)},
                   !i));
  return STATUS_OK;
}

/* Returns whether the geometry has a polygon. */
static bool gather_polygons(Reader *reader, void *geometry) {
  const int type = gdal.OGR_GT_Flatten(gdal.OGR_G_GetGeometryType(geometry));
  if (type == WKB_POLYGON) return gdal.OGR_G_AddGeometry(reader->polygons, geometry) == 0;
  bool found = false;
  for (int i = 0; type > WKB_POLYGON && i < gdal.OGR_G_GetGeometryCount(geometry); i++)
    found |= gather_polygons(reader, gdal.OGR_G_GetGeometryRef(geometry, i));
  return found;
}

/* Takes charge of a geometry that GDAL has just made, or failed to. */
static Status own(Pool *pool, const Reader *reader, void *geometry) {
  if (!geometry) return gdal_refuse(reader->file.path);
  return pool_defer(pool, gdal.OGR_G_DestroyGeometry, geometry);
}

static const char *attribute(void *feature, const char *const *names) {
  for (; *names; names++) {
    const int index = gdal.OGR_F_GetFieldIndex(feature, *names);
    if (index >= 0) return gdal.OGR_F_GetFieldAsString(feature, index);
  }
  return NULL;
}

static Status read_attributes(Reader *reader, void *feature) {
  const char *name = attribute(feature, NAME_HEADINGS);
  const char *time = attribute(feature, (const char *[]){"time", NULL});
  reader->name = NULL;
  reader->time = NAN;
  if (name) TRY(pool_format(reader->pool, &reader->name, "%s", name));
  if (reader->wanted != WANT_TIMED_POINTS || !time || !*time ||
      text_read_number(time, ".", &reader->time) == strlen(time))
    return STATUS_OK;
  FAIL(STATUS_INPUT, "%s: feature %d has the time '%.*s'; write a plain number, 0 or more",
       reader->file.path, reader->number, text_excerpt(time, strlen(time)), time);
}

static Status read_feature(Reader *reader, void *feature) {
  SCRATCH(scratch);
  TRY(pool_defer(&scratch, gdal.OGR_F_Destroy, feature));
  reader->number++;
  void *given = gdal.OGR_F_GetGeometryRef(feature);
  if (!given || gdal.OGR_G_IsEmpty(given)) return STATUS_OK;
  void *straight = gdal.OGR_G_GetLinearGeometry(given, 0, NULL);
  TRY(own(&scratch, reader, straight));
  gdal.OGR_G_CloseRings(straight);
  if (reader->wanted <= WANT_TIMED_POINTS) TRY(read_attributes(reader, feature));
  if (reader->wanted != WANT_AREA) return add_parts(reader, straight);
  void *valid =
      gdal.OGR_G_MakeValid(straight); /* outlines that were drawn often cross themselves */
  TRY(own(&scratch, reader, valid));
  if (gather_polygons(reader, valid)) return STATUS_OK;
  FAIL(STATUS_INPUT,
       "%s: feature %d encloses no area; remove it, or for lines and points use a `distance` field",
       reader->file.path, reader->number);
}

static Status bring_to_case(const Reader *reader, const PointList *list) {
  const DataFile *file = &reader->file;
  bool differs;
  TRY_AT(file->path, crs_differs(reader->layer.crs, file->context, &differs));
  if (!differs) return STATUS_OK;
  return crs_transform(file->path, reader->layer.crs.wkt, file->context->crs, list->count,
                       list->points);
}

static double extent_of(const PointList *list) {
  double extent = 0;
  for (const Point *first = list->points, *at = first; at < first + list->count; at++)
    extent = fmax(extent, hypot(at->x - first->x, at->y - first->y));
  return extent;
}

/* Polygons that touch or overlap become one, so that no edge lies inside the area. */
static Status add_union(Reader *reader) {
  SCRATCH(scratch);
  PointList *list = &reader->shapes.vertices;
  if (gdal.OGR_G_IsEmpty(reader->polygons)) return STATUS_OK;
  void *area = gdal.OGR_G_UnionCascaded(reader->polygons);
  TRY(own(&scratch, reader, area));
  TRY(add_parts(reader, area));
  if (reader->tolerance == 0) return STATUS_OK;
  const double extent = extent_of(list); /* the tolerance is in the case's units */
  TRY(bring_to_case(reader, list));
  void *plain =
      gdal.OGR_G_SimplifyPreserveTopology(area, reader->tolerance * extent / extent_of(list));
  TRY(own(&scratch, reader, plain));
  list->count = 0;
  return add_parts(reader, plain);
}

static Status read_layer(void *context) {
  static const char *const nouns[] = {"points", "points", "polygons", "shapes"};
  SCRATCH(scratch);
  Reader *reader = context;
  TRY(layer_open(&scratch, &scratch, reader->file, reader->wanted, &reader->layer));
  reader->polygons = gdal.OGR_G_CreateGeometry(WKB_MULTI_POLYGON);
  TRY(own(&scratch, reader, reader->polygons));
  for (void *feature; (feature = gdal.OGR_L_GetNextFeature(reader->layer.handle));)
    TRY(read_feature(reader, feature));
  if (gdal_error()) return gdal_refuse(reader->file.path); /* it ended early, or skipped a part */
  TRY(add_union(reader));
  if (!reader->shapes.vertices.count)
    FAIL(STATUS_INPUT, "%s: holds no %s; check it with ogrinfo", reader->file.path,
         nouns[reader->wanted]);
  return bring_to_case(reader, &reader->shapes.vertices);
}

Status gdal_shapes_read(Pool *pool, DataFile file, Wanted wanted, double tolerance,
                        Shapes *shapes) {
  Reader reader = {.pool = pool, .file = file, .wanted = wanted, .tolerance = tolerance};
  TRY(gdal_run(read_layer, &reader));
  *shapes = reader.shapes;
  if (!reader.name) shapes->vertices.names = NULL;
  return STATUS_OK;
}

static Status read_system(void *context) {
  SCRATCH(scratch);
  Reader *reader = context;
  return layer_open(reader->pool, &scratch, reader->file, reader->wanted, &reader->layer);
}

Status gdal_shapes_read_crs(Pool *pool, DataFile file, Wanted wanted, Crs *crs) {
  Reader reader = {.pool = pool, .file = file, .wanted = wanted};
  TRY(gdal_run(read_system, &reader));
  *crs = reader.layer.crs;
  return STATUS_OK;
}
