/* A raster laid over the mesh. Each rank keeps only the tiles of it that lie under its cells. */
#ifndef HJDG_SPACE_RASTER_FIELD_H
#define HJDG_SPACE_RASTER_FIELD_H

#include "case/case.h"
#include "space/raster_tiles.h"

typedef struct RasterField {
  RasterTiles tiles; /* with the table and `no_data` applied */
  bool nearest;
  double beyond; /* the value outside the raster, if the mesh reaches there; or else NAN */
} RasterField;

/* Collective. Reads the file, and checks that it has a value under every cell. */
Status raster_load(Pool *pool, const CaseField *source, const Domain *domain, RasterField *field);

/* That of the pixel that holds the point, or else bilinear between the centres of the pixels that
 * have one, and constant across the outer half of a pixel at the edge. The point must lie in an
 * owned or a ghost cell, to a hundredth of its size; further away the value may be NAN. */
double raster_value(const RasterField *field, Point point);

/* Whether the point has the value `beyond`. */
bool raster_is_beyond(const RasterField *field, Point point);

#endif
