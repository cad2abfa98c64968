/* Rasters that GDAL reads. */
#ifndef HJDG_GIS_GDAL_RASTER_H
#define HJDG_GIS_GDAL_RASTER_H

#include "gis/raster_source.h"

/* One that is rotated, or in another system than the case, is resampled as it is read. */
Status gdal_raster_open(Pool *pool, const RasterFile *raster, RasterSource *source);

#endif
