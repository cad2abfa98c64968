/* Points, lines and polygons from a file of any format, in the case's system. Not collective. */
#ifndef HJDG_GIS_SHAPES_H
#define HJDG_GIS_SHAPES_H

#include "case/points.h"
#include "case/polygon.h"
#include "gis/crs.h"

typedef enum {
  WANT_POINTS,
  WANT_TIMED_POINTS,
  WANT_AREA, /* the rings of the union of the polygons */
  WANT_EDGES /* of anything; a point is an edge without length, and a table is one line */
} Wanted;

/* In a GIS file, `lines` counts the features. */
Status shapes_read_points(Pool *pool, DataFile file, Wanted wanted, int dimension, PointList *list);

/* A GIS file's rings may lose details finer than `tolerance`. */
Status shapes_read_edges(Pool *pool, DataFile file, Wanted wanted, double tolerance,
                         Polygon *edges);

/* The system that a GIS file is in; none for a table. */
Status shapes_read_crs(Pool *pool, DataFile file, Wanted wanted, Crs *crs);

/* Points that were typed, without a system. Those that can only be meant as the degrees that the
 * mesh's file was in are projected like it. */
Status shapes_adopt_typed(const char *place, const InputContext *context, size_t count,
                          Point *points);

#endif
