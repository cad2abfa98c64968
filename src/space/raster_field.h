/* A raster laid over the mesh. Each rank keeps only the tiles of it that lie under its cells. */
#ifndef HJDG_SPACE_RASTER_FIELD_H
#define HJDG_SPACE_RASTER_FIELD_H

#include "case/raster.h"
#include "parallel/domain.h"

typedef struct {
  Raster grid;       /* without values */
  int64_t tile_size; /* in pixels */
  int64_t tiles_across, tile_count;
  double **tiles; /* row by row, like the pixels in each; NULL where this rank needs none */
} RasterField;

/* Collective. Reads the file, and checks that it has data under every cell. */
Status raster_load(Pool *pool, const char *path, const Domain *domain, RasterField *field);

/* Bilinear between the centres of the pixels that have data; constant across the outer half of a
 * pixel at the rim. The point must lie in an owned or a ghost cell, to a hundredth of its size;
 * further away the value may be NAN. */
double raster_value(const RasterField *field, Point point);

#endif
