/* An ESRI ASCII grid. */
#ifndef HJDG_CASE_RASTER_H
#define HJDG_CASE_RASTER_H

#include "base/file.h"
#include "base/types.h"

enum { RASTER_SIZE_LIMIT = 1 << 30 }; /* bytes */

/* A value belongs to the centre of its pixel. */
typedef struct {
  int64_t columns, rows;
  Point low;      /* the outer corner of the bottom left pixel */
  Point pixel;    /* its width and height */
  double *values; /* [row * columns + column], from the top row down; NAN for no data */
} Raster;

/* `name` is for messages. */
Status raster_parse(Pool *pool, const char *name, Bytes bytes, Raster *raster);

typedef struct {
  double file_bytes, pixels;
} RasterSize;

/* From the start of the file alone, for estimates of memory. Zero where that does not tell. */
RasterSize raster_measure(const char *path);

#endif
