/* Puts a case on the map. */
#ifndef HJDG_GIS_MAP_H
#define HJDG_GIS_MAP_H

#include "case/case.h"

/* On the rank that reads. Chooses the coordinate system in `problem->inputs`, takes the box and its
 * cells from a mesh's raster, and projects the points that were typed in degrees. */
Status map_settle(Pool *pool, Case *problem);

#endif
