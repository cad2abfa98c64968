/* The edges of a polygon that a list of points describes. */
#ifndef HJDG_CASE_POLYGON_H
#define HJDG_CASE_POLYGON_H

#include "case/points.h"

typedef struct {
  int count;
  Point (*edges)[2];
} Polygon;

/* A ring ends where its first point returns, or with the file. Further rings are holes or islands.
 * `name` is for messages. */
Status polygon_from_points(Pool *pool, const char *name, const PointList *list, Polygon *polygon);

#endif
