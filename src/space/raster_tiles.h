/* The parts of a raster that lie under one rank's cells, in square tiles. */
#ifndef HJDG_SPACE_RASTER_TILES_H
#define HJDG_SPACE_RASTER_TILES_H

#include "gis/raster_source.h"
#include "parallel/domain.h"

enum { TILE_SIDE = 32 };

typedef struct {
  Raster grid;    /* without values */
  int64_t size;   /* of a tile, in pixels */
  int64_t across; /* the tiles in a row */
  double **tiles; /* row by row, like the pixels in each; NULL where this rank needs none */
  int64_t value_count;
  double *values; /* of all the tiles that it was dealt */
} RasterTiles;

/* Collective. `tiles->grid` must be set. Rank 0 reads `source` by one row of tiles at a time, as
 * far as some rank needs it. */
Status raster_tiles_deal(Pool *pool, const RasterSource *source, const Domain *domain,
                         RasterTiles *tiles);

/* Collective. For a later mesh of the same region. The tiles stay with the ranks that they were
 * dealt to, and others copy from there those that they now need. */
Status raster_tiles_borrow(Pool *mesh_pool, const Domain *domain, RasterTiles *tiles);

static inline double raster_tiles_pixel(const RasterTiles *tiles, int64_t row, int64_t column) {
  const double *tile = tiles->tiles[row / TILE_SIDE * tiles->across + column / TILE_SIDE];
  return tile ? tile[row % TILE_SIDE * TILE_SIDE + column % TILE_SIDE] : NAN;
}

/* A pixel whose neighbours to the right and below are in its tile; NULL for any other. */
static inline const double *raster_tiles_square(const RasterTiles *tiles, uint64_t row,
                                                uint64_t column) {
  const uint64_t down = row % TILE_SIDE, across = column % TILE_SIDE;
  const double *tile = tiles->tiles[row / TILE_SIDE * tiles->across + column / TILE_SIDE];
  const bool inner = down + 1 < TILE_SIDE && across + 1 < TILE_SIDE &&
                     (int64_t)row + 1 < tiles->grid.rows &&
                     (int64_t)column + 1 < tiles->grid.columns;
  return tile && inner ? tile + down * TILE_SIDE + across : NULL;
}

/* Pixel (column, row) covers the unit square whose least corner is (column, row). */
static inline Point in_pixels(const Raster *raster, Point point) {
  return (Point){(point.x - raster->low.x) / raster->pixel.x,
                 (double)raster->rows - (point.y - raster->low.y) / raster->pixel.y};
}

static inline double clamp_to_pixels(double position, int64_t count) {
  const double last = (double)(count - 1);
  return position > 0 ? (position < last ? position : last) : 0;
}

/* A cell in pixels, and its bounding box. */
typedef struct {
  Point corners[MAX_FACES], low, high;
} Footprint;

Footprint footprint_of(const Raster *raster, const Domain *domain, LocalIndex cell);

#endif
