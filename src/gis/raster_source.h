/* A raster in any format, open for reading block by block. Not collective. */
#ifndef HJDG_GIS_RASTER_SOURCE_H
#define HJDG_GIS_RASTER_SOURCE_H

#include "case/raster.h"
#include "gis/crs.h"
#include "gis/window.h"

/* Where pixels lie: the outer corner of the first, and the steps to the next column and row. */
typedef struct {
  int64_t columns, rows;
  Point corner, across, down;
} PixelFrame;

static inline Point frame_point(const PixelFrame *frame, double column, double row) {
  return (Point){frame->corner.x + column * frame->across.x + row * frame->down.x,
                 frame->corner.y + column * frame->across.y + row * frame->down.y};
}

PixelFrame frame_of(const Raster *grid);

typedef struct {
  Raster grid;      /* in the case's system, north up; without values */
  bool placed;      /* if not, nothing tells where it lies, and it has unit pixels from (0, 0) */
  bool resampled;   /* from `frame`, which is rotated or in another system */
  PixelFrame frame; /* as in the file */
  Crs crs;          /* likewise */
  int bands;
  double parsing_bytes; /* of memory, to open a text file */
  double block_bytes;   /* of the whole raster as GDAL decodes it; 0 if another reader does */
  Status (*read)(void *reader, Window window, double *values);
  void *reader;
} RasterSource;

Status raster_source_open(Pool *pool, const RasterFile *raster, RasterSource *source);

/* Gives NAN for no data. */
Status raster_source_read(const RasterSource *source, Window window, double *values);

/* As raster_source_open, for all but reading: a text file is not parsed, and its grid not placed.
 */
Status raster_source_peek(Pool *pool, const RasterFile *raster, RasterSource *source);

/* Stretches the grid so that these are its outer edges. */
void raster_place(Raster *grid, Point low, Point high);

#endif
