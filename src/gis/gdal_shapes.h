/* Shapes that GDAL reads. */
#ifndef HJDG_GIS_GDAL_SHAPES_H
#define HJDG_GIS_GDAL_SHAPES_H

#include "gis/shapes.h"

/* Each point, line and ring is a part. A ring repeats its first vertex. */
typedef struct {
  PointList vertices;
  bool *starts; /* whether a vertex is the first of its part */
} Shapes;

Status gdal_shapes_read(Pool *pool, DataFile file, Wanted wanted, double tolerance, Shapes *shapes);
Status gdal_shapes_read_crs(Pool *pool, DataFile file, Wanted wanted, Crs *crs);

#endif
