/* A raster laid over the mesh. */
#ifndef HJDG_SCHEME_RASTER_FIELD_H
#define HJDG_SCHEME_RASTER_FIELD_H

#include "case/raster.h"
#include "parallel/domain.h"

/* Collective. Reads the file, and checks that it has data under every cell. */
Status raster_load(Pool *pool, const char *path, const Domain *domain, Raster *raster);

/* Bilinear between the centres of the pixels that have data; constant across the outer half of a
 * pixel at the rim. */
double raster_value(const Raster *raster, Point point);

#endif
