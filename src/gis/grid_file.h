/* Writes a raster row by row, from the top. Not collective. */
#ifndef HJDG_GIS_GRID_FILE_H
#define HJDG_GIS_GRID_FILE_H

#include "case/case.h"
#include "gis/raster_source.h"

typedef struct {
  GridFormat format; /* not GRID_AUTO */
  PixelFrame frame;  /* north up, for GRID_ASC */
  const char *crs;   /* or NULL */
} GridLayout;

const char *grid_extension(GridFormat format);

typedef struct GridFile GridFile;

/* `stem` is the path without its ending. A file that is not finished vanishes with `pool`. */
Status grid_file_begin(Pool *pool, const char *stem, const GridLayout *layout, double time,
                       GridFile **created);

/* NAN stands for no data. */
Status grid_file_add(GridFile *file, int64_t rows, double *values);

Status grid_file_finish(GridFile *file);

#endif
