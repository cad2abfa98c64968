/* The box that `mesh: {raster: FILE}` stands for. */
#ifndef HJDG_GIS_RASTER_BOX_H
#define HJDG_GIS_RASTER_BOX_H

#include "case/case.h"

/* Sets `low` and `high` to edges of pixels, and unless they were given, `cells` to their number. A
 * given box places a raster that does not tell where it lies, and crops one that does. */
Status raster_box(CaseMesh *mesh);

#endif
