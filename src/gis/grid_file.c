#include "gis/grid_file.h"

#include "base/text.h"
#include "gis/gdal.h"
#include "gis/npy.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>

static const double ASC_NO_DATA = -9999;

struct GridFile {
  Pool *pool;
  const GridLayout *layout;
  double time;
  char *stem, *path, *temporary;
  FILE *stream;      /* or else */
  void *dataset;     /* of GDAL */
  int64_t row, rows; /* the first that is being added, and their number */
  double *values;
};

const char *grid_extension(GridFormat format) {
  return format == GRID_ASC ? "asc" : format == GRID_NPY ? "npy" : "tif";
}

static Status check_gdal(const GridFile *file, bool failed) {
  if (!failed && !gdal_error()) return STATUS_OK;
  FAIL(STATUS_SYSTEM, "%s: cannot write: %s; check the space and permissions there", file->path,
       gdal_error() ? gdal_error() : "GDAL gives no reason");
}

static Status begin_tiff(void *context) {
  GridFile *file = context;
  const PixelFrame *frame = &file->layout->frame;
  file->dataset = gdal.GDALCreate(gdal.GDALGetDriverByName("GTiff"), file->temporary,
                                  (int)frame->columns, (int)frame->rows, 1, GDT_FLOAT64, NULL);
  TRY(check_gdal(file, !file->dataset));
  double terms[] = {frame->corner.x, frame->across.x, frame->down.x,
                    frame->corner.y, frame->across.y, frame->down.y};
  gdal.GDALSetGeoTransform(file->dataset, terms);
  if (file->layout->crs) gdal.GDALSetProjection(file->dataset, file->layout->crs);
  gdal.GDALSetMetadataItem(file->dataset, "time", text_from_number(file->time).text, NULL);
  gdal.GDALSetRasterNoDataValue(gdal.GDALGetRasterBand(file->dataset, 1), NAN);
  return check_gdal(file, false);
}

static Status add_to_tiff(void *context) {
  const GridFile *file = context;
  const int width = (int)file->layout->frame.columns, height = (int)file->rows;
  void *band = gdal.GDALGetRasterBand(file->dataset, 1);
  return check_gdal(file, gdal.GDALRasterIO(band, GF_WRITE, 0, (int)file->row, width, height,
                                            file->values, width, height, GDT_FLOAT64, 0, 0) ||
                              gdal.GDALFlushRasterCache(band));
}

static Status close_tiff(void *context) {
  GridFile *file = context;
  gdal.GDALClose(file->dataset);
  file->dataset = NULL;
  return check_gdal(file, false);
}

static void print_asc_header(FILE *stream, const PixelFrame *frame) {
  const Point low = frame_point(frame, 0, (double)frame->rows);
  const double width = frame->across.x, height = -frame->down.y;
  fprintf(stream, "ncols %" PRId64 "\nnrows %" PRId64 "\nxllcorner %.17g\nyllcorner %.17g\n",
          frame->columns, frame->rows, low.x, low.y);
  if (fabs(width - height) <= 1e-12 * width)
    fprintf(stream, "cellsize %.17g\n", width);
  else
    fprintf(stream, "dx %.17g\ndy %.17g\n", width, height);
  fprintf(stream, "NODATA_value %g\n", ASC_NO_DATA);
}

static void print_asc_rows(const GridFile *file) {
  const int64_t columns = file->layout->frame.columns;
  for (int64_t i = 0; i < file->rows * columns; i++) {
    const double value =
        file->values[i] == ASC_NO_DATA ? nextafter(ASC_NO_DATA, 0) : file->values[i];
    fprintf(file->stream, "%.17g%c", isfinite(value) ? value : ASC_NO_DATA,
            (i + 1) % columns ? ' ' : '\n');
  }
}

static Status write_prj(const GridFile *file) {
  const char *text;
  char *path;
  TRY(crs_for_prj(file->pool, file->layout->crs, &text));
  TRY(pool_format(file->pool, &path, "%s.prj", file->stem));
  return file_replace(path, text, strlen(text));
}

/* GDAL keeps a system that TIFF cannot express in a file beside it. */
static Status move_sidecar(const GridFile *file) {
  char *from, *to;
  TRY(pool_format(file->pool, &from, "%s.aux.xml", file->temporary));
  TRY(pool_format(file->pool, &to, "%s.aux.xml", file->path));
  if (rename(from, to) != 0) remove_file(to); /* it would describe an earlier result */
  return STATUS_OK;
}

static void abandon(void *resource) {
  const GridFile *file = resource;
  if (file->stream) fclose(file->stream);
  if (file->dataset) gdal_close(file->dataset);
  remove_file(file->temporary);
}

Status grid_file_begin(Pool *pool, const char *stem, const GridLayout *layout, double time,
                       GridFile **created) {
  GridFile *file;
  ALLOCATE(pool, file, 1);
  *created = file;
  *file = (GridFile){.pool = pool, .layout = layout, .time = time};
  TRY(pool_format(pool, &file->stem, "%s", stem));
  TRY(pool_format(pool, &file->path, "%s.%s", stem, grid_extension(layout->format)));
  TRY(pool_format(pool, &file->temporary, "%s" TEMPORARY_SUFFIX, file->path));
  TRY(pool_defer(pool, abandon, file));
  if (layout->format == GRID_TIF) return gdal_run(begin_tiff, file);
  file->stream = fopen(file->temporary, "wbe");
  if (!file->stream) return file_write_failure(file->path, errno);
  if (layout->format == GRID_ASC) print_asc_header(file->stream, &layout->frame);
  if (layout->format == GRID_NPY)
    npy_print_header(file->stream, layout->frame.rows, layout->frame.columns);
  return STATUS_OK;
}

Status grid_file_add(GridFile *file, int64_t rows, double *values) {
  file->row += file->rows;
  file->rows = rows;
  file->values = values;
  if (file->dataset) return gdal_run(add_to_tiff, file);
  if (file->layout->format == GRID_ASC)
    print_asc_rows(file);
  else
    fwrite(values, sizeof *values, (size_t)(rows * file->layout->frame.columns), file->stream);
  return ferror(file->stream) ? file_write_failure(file->path, errno) : STATUS_OK;
}

Status grid_file_finish(GridFile *file) {
  if (file->dataset) {
    TRY(gdal_run(close_tiff, file));
    TRY(move_sidecar(file));
  } else {
    const bool closed = fclose(file->stream) == 0;
    file->stream = NULL;
    if (!closed) return file_write_failure(file->path, errno);
  }
  if (file->layout->format == GRID_ASC && file->layout->crs) TRY(write_prj(file));
  return file_commit(file->temporary, file->path);
}
