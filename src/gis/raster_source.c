#include "gis/raster_source.h"

#include "gis/format.h"
#include "gis/gdal_raster.h"
#include "gis/npy.h"

#include <math.h>

PixelFrame frame_of(const Raster *grid) {
  return (PixelFrame){.columns = grid->columns,
                      .rows = grid->rows,
                      .corner = {grid->low.x, grid->low.y + (double)grid->rows * grid->pixel.y},
                      .across = {grid->pixel.x, 0},
                      .down = {0, -grid->pixel.y}};
}

void raster_place(Raster *grid, Point low, Point high) {
  if (high.y == low.y) { /* an interval runs through the middle */
    low.y = -0.5;
    high.y = 0.5;
  }
  grid->low = low;
  grid->pixel =
      (Point){(high.x - low.x) / (double)grid->columns, (high.y - low.y) / (double)grid->rows};
}

static Status read_array(void *reader, Window window, double *values) {
  const NamedArray *array = reader;
  for (int64_t i = 0; i < window.rows; i++)
    memcpy(values + i * window.columns,
           array->values + (window.row + i) * array->columns + window.column,
           (size_t)window.columns * sizeof *values);
  return STATUS_OK;
}

static Status open_array(Pool *pool, NamedArray array, RasterSource *source) {
  NamedArray *kept;
  ALLOCATE(pool, kept, 1);
  *kept = array;
  source->grid.columns = array.columns;
  source->grid.rows = array.rows;
  source->read = read_array;
  source->reader = kept;
  return STATUS_OK;
}

static Status open_text(Pool *pool, const char *path, RasterSource *source) {
  SCRATCH(scratch);
  Bytes bytes;
  Raster *grid = &source->grid;
  TRY(file_read(&scratch, path, RASTER_SIZE_LIMIT, &bytes));
  TRY(raster_parse(pool, path, bytes, grid));
  const NamedArray values = {path, grid->rows, grid->columns, grid->values};
  grid->values = NULL;
  source->placed = true;
  return open_array(pool, values, source);
}

/* The file, its decoded text, and the values are held at once. */
static Status measure_text(const char *path, RasterSource *source) {
  const RasterSize size = raster_measure(path);
  source->grid.rows = 1;
  source->grid.columns = (int64_t)size.pixels;
  source->parsing_bytes = 2 * size.file_bytes + size.pixels * sizeof(double);
  return STATUS_OK;
}

static Status read_npy(void *reader, Window window, double *values) {
  return npy_read(reader, window, values);
}

static Status open_npy(Pool *pool, const char *path, RasterSource *source) {
  NpyFile *file;
  ALLOCATE(pool, file, 1);
  TRY(npy_open(pool, path, file));
  source->grid.columns = file->columns;
  source->grid.rows = file->rows;
  source->read = read_npy;
  source->reader = file;
  return STATUS_OK;
}

static Status open_format(Pool *pool, const RasterFile *raster, bool peek, RasterSource *source) {
  const DataFile *file = &raster->file;
  Format format;
  bool differs = false;
  TRY(format_detect(*file, DATA_RASTER, &format));
  if (format == FORMAT_TEXT) TRY(crs_read_beside(pool, file->path, &source->crs));
  TRY_AT(file->path, crs_differs(source->crs, file->context, &differs));
  if (format == FORMAT_GDAL || differs) return gdal_raster_open(pool, raster, source);
  if (raster->band > 1 || file->layer)
    FAIL(STATUS_INPUT, "%s: holds just one raster; remove `%s`", file->path,
         file->layer ? "layer" : "band");
  if (format == FORMAT_NPY) return open_npy(pool, file->path, source);
  if (format == FORMAT_ARRAY)
    return open_array(pool, *context_array(file->context, file->path), source);
  return peek ? measure_text(file->path, source) : open_text(pool, file->path, source);
}

static Status open_source(Pool *pool, const RasterFile *raster, bool peek, RasterSource *source) {
  *source = (RasterSource){.grid.pixel = {1, 1}, .bands = 1};
  TRY(open_format(pool, raster, peek, source));
  if (raster->has_box && source->placed)
    FAIL(STATUS_INPUT, "%s: tells where it lies; remove `box`", raster->file.path);
  if (raster->has_box) raster_place(&source->grid, raster->low, raster->high);
  if (!source->frame.columns || raster->has_box) source->frame = frame_of(&source->grid);
  source->placed |= raster->has_box;
  return STATUS_OK;
}

Status raster_source_open(Pool *pool, const RasterFile *raster, RasterSource *source) {
  return open_source(pool, raster, false, source);
}

Status raster_source_peek(Pool *pool, const RasterFile *raster, RasterSource *source) {
  return open_source(pool, raster, true, source);
}

Status raster_source_read(const RasterSource *source, Window window, double *values) {
  TRY(source->read(source->reader, window, values));
  for (int64_t i = 0; i < window.rows * window.columns; i++)
    if (isinf(values[i])) values[i] = NAN;
  return STATUS_OK;
}
