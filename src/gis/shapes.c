#include "gis/shapes.h"

#include "gis/format.h"
#include "gis/gdal_shapes.h"
#include "gis/raster_source.h"

#include <inttypes.h>
#include <math.h>

static bool all_may_be_degrees(size_t count, const Point *points) {
  for (size_t i = 0; i < count; i++)
    if (!may_be_degrees(points[i])) return false;
  return true;
}

/* No such point lies on a map in metres that suits them, whose origin is far away by design. */
Status shapes_adopt_typed(const char *place, const InputContext *context, size_t count,
                          Point *points) {
  if (!context || !context->typed_crs || !all_may_be_degrees(count, points)) return STATUS_OK;
  return crs_transform(place, context->typed_crs, context->crs, count, points);
}

static Status read_table(Pool *pool, DataFile file, bool timed, int dimension, PointList *list) {
  SCRATCH(scratch);
  Bytes bytes;
  TRY(file_read(&scratch, file.path, POINTS_SIZE_LIMIT, &bytes));
  return (timed ? points_parse_timed : points_parse)(pool, file.path, bytes, dimension, list);
}

/* Each row holds the coordinates, and perhaps a time. On an interval, one row may hold all x. */
static Status read_matrix(Pool *pool, DataFile file, bool timed, int dimension, PointList *list) {
  SCRATCH(scratch);
  RasterSource matrix;
  TRY(raster_source_open(&scratch, &(RasterFile){.file = file}, &matrix));
  const Window all = {.rows = matrix.grid.rows, .columns = matrix.grid.columns};
  const int64_t width = dimension == 1 && all.rows == 1 ? 1 : all.columns;
  const int64_t count = all.rows * all.columns / width;
  if (width < dimension || width > dimension + timed || count > POINTS_SIZE_LIMIT)
    FAIL(STATUS_INPUT,
         "%s: has %" PRId64 " rows of %" PRId64 " numbers; give a row %s%s for each point",
         file.path, all.rows, all.columns, dimension == 1 ? "x" : "x, y",
         timed ? " and perhaps time" : "");
  double *values;
  ALLOCATE(&scratch, values, count * width);
  TRY(raster_source_read(&matrix, all, values));
  *list = (PointList){.count = (int)count};
  ALLOCATE(pool, list->points, count);
  ALLOCATE(pool, list->lines, count);
  ALLOCATE(pool, list->times, count);
  for (int i = 0; i < list->count; i++, values += width) {
    list->points[i] = (Point){values[0], dimension == 2 ? values[1] : 0};
    list->lines[i] = i + 1;
    list->times[i] = width > dimension ? values[dimension] : NAN;
    if (isnan(list->points[i].x + list->points[i].y) || list->times[i] < 0)
      FAIL(STATUS_INPUT, "%s:%d: give finite coordinates, and no negative time", file.path, i + 1);
  }
  return STATUS_OK;
}

static Status read_list(Pool *pool, DataFile file, Format format, bool timed, int dimension,
                        PointList *list) {
  const InputContext *context = file.context;
  if (file.layer) FAIL(STATUS_INPUT, "%s: has no layers; remove `layer`", file.path);
  TRY((format == FORMAT_TEXT ? read_table : read_matrix)(pool, file, timed, dimension, list));
  if (!context || context->ignores_crs) return STATUS_OK;
  if (!list->in_degrees || context->typed_crs || !all_may_be_degrees(list->count, list->points))
    return shapes_adopt_typed(file.path, context, list->count, list->points);
  if (context->crs)
    return crs_transform(file.path, LONGITUDE_LATITUDE, context->crs, list->count, list->points);
  notice("%s: longitude and latitude are taken as plain x and y; to project them, name the mesh's "
         "system with `crs`",
         file.path);
  return STATUS_OK;
}

Status shapes_read_points(Pool *pool, DataFile file, Wanted wanted, int dimension,
                          PointList *list) {
  Format format;
  TRY(format_detect(file, DATA_SHAPES, &format));
  if (format != FORMAT_GDAL)
    return read_list(pool, file, format, wanted == WANT_TIMED_POINTS, dimension, list);
  if (dimension == 1)
    FAIL(STATUS_INPUT, "%s: is a map, but the mesh is an interval; give a list of x", file.path);
  Shapes shapes;
  TRY(gdal_shapes_read(pool, file, wanted, 0, &shapes));
  *list = shapes.vertices;
  return STATUS_OK;
}

/* Joins each vertex to the next of its part. */
static Status join(Pool *pool, const Shapes *shapes, Polygon *edges) {
  const PointList *list = &shapes->vertices;
  *edges = (Polygon){0};
  ALLOCATE(pool, edges->edges, list->count);
  for (int i = 0; i < list->count; i++) {
    const bool starts = i == 0 || (shapes->starts && shapes->starts[i]);
    const bool ends = i + 1 == list->count || (shapes->starts && shapes->starts[i + 1]);
    if (ends && !starts) continue;
    edges->edges[edges->count][0] = list->points[i];
    edges->edges[edges->count++][1] = list->points[ends ? i : i + 1];
  }
  return STATUS_OK;
}

Status shapes_read_edges(Pool *pool, DataFile file, Wanted wanted, double tolerance,
                         Polygon *edges) {
  SCRATCH(scratch);
  Format format;
  Shapes shapes = {0};
  TRY(format_detect(file, DATA_SHAPES, &format));
  TRY(format == FORMAT_GDAL ? gdal_shapes_read(&scratch, file, wanted, tolerance, &shapes)
                            : read_list(&scratch, file, format, false, 2, &shapes.vertices));
  if (format != FORMAT_GDAL && wanted == WANT_AREA)
    return polygon_from_points(pool, file.path, &shapes.vertices, edges);
  return join(pool, &shapes, edges);
}

Status shapes_read_crs(Pool *pool, DataFile file, Wanted wanted, Crs *crs) {
  Format format;
  *crs = (Crs){0};
  TRY(format_detect(file, DATA_SHAPES, &format));
  return format == FORMAT_GDAL ? gdal_shapes_read_crs(pool, file, wanted, crs) : STATUS_OK;
}
