#include "gis/gdal_raster.h"

#include "gis/gdal.h"

#include <math.h>

typedef struct {
  Pool *pool;
  RasterFile raster;
  RasterSource *source; /* while it is opened */
  void *dataset, *band;
  double scale, offset;
  int64_t rows;
  bool south_up;
  Window window; /* the present request */
  double *values;
} Reader;

static Status read_rows(Reader *reader, Window window, double *values) {
  SCRATCH(scratch);
  const int left = (int)window.column, top = (int)window.row;
  const int width = (int)window.columns, height = (int)window.rows;
  const bool masked = gdal.GDALGetMaskFlags(reader->band) != GMF_ALL_VALID;
  unsigned char *valid;
  ALLOCATE(&scratch, valid, window.rows * window.columns);
  if (gdal.GDALRasterIO(reader->band, GF_READ, left, top, width, height, values, width, height,
                        GDT_FLOAT64, 0, 0) != 0 ||
      (masked && gdal.GDALRasterIO(gdal.GDALGetMaskBand(reader->band), GF_READ, left, top, width,
                                   height, valid, width, height, GDT_BYTE, 0, 0) != 0) ||
      gdal_error()) /* a mosaic may report a missing part, and yet give zeros for it */
    return gdal_refuse(reader->raster.file.path);
  for (int64_t i = 0; i < window.rows * window.columns; i++)
    values[i] = masked && !valid[i] ? NAN : values[i] * reader->scale + reader->offset;
  return STATUS_OK;
}

static Status read_request(void *context) {
  Reader *reader = context;
  const Window window = reader->window;
  if (!reader->south_up) return read_rows(reader, window, reader->values);
  for (int64_t i = 0; i < window.rows; i++)
    TRY(read_rows(reader,
                  (Window){reader->rows - 1 - window.row - i, window.column, 1, window.columns},
                  reader->values + i * window.columns));
  return STATUS_OK;
}

static Status read_window(void *context, Window window, double *values) {
  Reader *reader = context;
  reader->window = window;
  reader->values = values;
  return gdal_run(read_request, reader);
}

/* A netCDF file or a GeoPackage may hold several, whose names end in that of the layer. */
static Status choose_layer(Reader *reader) {
  const DataFile *file = &reader->raster.file;
  if (!file->layer && gdal.GDALGetRasterCount(reader->dataset) > 0) return STATUS_OK;
  char known[MESSAGE_SIZE / 2] = "", key[sizeof "SUBDATASET_2147483647_NAME"];
  for (int i = 1;; i++) {
    snprintf(key, sizeof key, "SUBDATASET_%d_NAME", i);
    const char *name = gdal.GDALGetMetadataItem(reader->dataset, key, "SUBDATASETS");
    if (!name) break;
    const char *colon = strrchr(name, ':'), *layer = colon ? colon + 1 : name;
    if (file->layer && !strcmp(layer, file->layer))
      return gdal_open(reader->pool, file->path, name, GDAL_OF_RASTER, &reader->dataset);
    snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", i > 1 ? ", " : "", layer);
  }
  if (*known)
    FAIL(STATUS_INPUT, "%s: holds the rasters %s; choose one of them with `layer`", file->path,
         known);
  FAIL(STATUS_INPUT, "%s: %s", file->path,
       file->layer ? "has no layers to choose from; remove `layer`"
                   : "holds no raster; check it with gdalinfo");
}

/* Returns whether the file tells where it lies. */
static bool read_frame(void *dataset, PixelFrame *frame) {
  double terms[6];
  const bool placed = gdal.GDALGetGeoTransform(dataset, terms) == 0;
  const Raster unit = {.columns = gdal.GDALGetRasterXSize(dataset),
                       .rows = gdal.GDALGetRasterYSize(dataset),
                       .pixel = {1, 1}};
  *frame = frame_of(&unit);
  if (!placed) return false;
  frame->corner = (Point){terms[0], terms[3]};
  frame->across = (Point){terms[1], terms[4]};
  frame->down = (Point){terms[2], terms[5]};
  return true;
}

/* Replaces the dataset by a view of it that is north up, and in the system `crs` if one is given.
 */
static Status warp(Reader *reader, const char *crs) {
  const char *const words[] = {"-of",
                               "VRT",
                               "-ot",
                               "Float64",
                               "-dstnodata",
                               "nan",
                               "-et",
                               "0.01",
                               "-r",
                               reader->raster.nearest ? "near" : "bilinear",
                               crs ? "-t_srs" : NULL,
                               crs,
                               NULL};
  void *options = gdal.GDALWarpAppOptionsNew(words, NULL);
  void *view = options ? gdal.GDALWarp("", NULL, 1, &reader->dataset, options, NULL) : NULL;
  gdal.GDALWarpAppOptionsFree(options);
  if (!view) return gdal_refuse(reader->raster.file.path);
  reader->dataset = view;
  return pool_defer(reader->pool, gdal_close, view);
}

static Status choose_band(Reader *reader) {
  const int number = reader->raster.band > 0 ? reader->raster.band : 1;
  const int count = gdal.GDALGetRasterCount(reader->dataset);
  if (number > count)
    FAIL(STATUS_INPUT, "%s: has no band %d; give `band` from 1 to %d", reader->raster.file.path,
         number, count);
  reader->band = gdal.GDALGetRasterBand(reader->dataset, number);
  return STATUS_OK;
}

static Status lay_grid(Reader *reader) {
  PixelFrame frame;
  read_frame(reader->dataset, &frame);
  const Point far = frame_point(&frame, (double)frame.columns, (double)frame.rows);
  if (!isfinite(far.x + far.y) || frame.across.x * frame.down.y == frame.across.y * frame.down.x)
    FAIL(STATUS_INPUT, "%s: its pixels have no proper size; mend that with gdal_edit.py",
         reader->raster.file.path);
  reader->rows = frame.rows;
  reader->south_up = frame.down.y > 0;
  reader->source->grid = (Raster){.columns = frame.columns,
                                  .rows = frame.rows,
                                  .low = {frame.corner.x, fmin(frame.corner.y, far.y)},
                                  .pixel = {frame.across.x, fabs(frame.down.y)}};
  return STATUS_OK;
}

static Status open_raster(void *context) {
  Reader *reader = context;
  RasterSource *source = reader->source;
  const DataFile *file = &reader->raster.file;
  TRY(gdal_open(reader->pool, file->path, file->path, GDAL_OF_RASTER, &reader->dataset));
  TRY(choose_layer(reader));
  TRY(choose_band(reader));
  source->bands = gdal.GDALGetRasterCount(reader->dataset);
  reader->scale = gdal.GDALGetRasterScale(reader->band, NULL);
  reader->offset = gdal.GDALGetRasterOffset(reader->band, NULL);
  const PixelFrame *frame = &source->frame;
  source->placed = read_frame(reader->dataset, &source->frame);
  void *system = source->placed ? gdal.GDALGetSpatialRef(reader->dataset) : NULL;
  bool differs;
  TRY_AT(file->path, crs_from_handle(reader->pool, system, &source->crs));
  TRY_AT(file->path, crs_differs(source->crs, file->context, &differs));
  const bool turned = frame->across.x < 0 || frame->across.y != 0 || frame->down.x != 0;
  source->resampled = file->context && (differs || turned);
  if (source->resampled) TRY(warp(reader, differs ? file->context->crs : NULL));
  TRY(choose_band(reader));
  const int size = gdal.GDALGetDataTypeSizeBytes(gdal.GDALGetRasterDataType(reader->band));
  source->block_bytes = (double)frame->columns * (double)frame->rows * size;
  return lay_grid(reader);
}

Status gdal_raster_open(Pool *pool, const RasterFile *raster, RasterSource *source) {
  Reader *reader;
  ALLOCATE(pool, reader, 1);
  *reader = (Reader){.pool = pool, .raster = *raster, .source = source};
  source->read = read_window;
  source->reader = reader;
  return gdal_run(open_raster, reader);
}
