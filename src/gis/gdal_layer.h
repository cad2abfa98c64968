/* The layer of a GIS file that a case means. Within a task of GDAL. */
#ifndef HJDG_GIS_GDAL_LAYER_H
#define HJDG_GIS_GDAL_LAYER_H

#include "gis/shapes.h"

typedef struct {
  void *handle;
  Crs crs;
} Layer;

/* The one that is named, or else the only one that can hold what is wanted. It is open until
 * `scratch` is cleared, and its system is kept in `pool`. */
Status layer_open(Pool *pool, Pool *scratch, DataFile file, Wanted wanted, Layer *layer);

#endif
