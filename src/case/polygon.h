/* The edges of a polygon that a list of points describes. */
#ifndef HJDG_CASE_POLYGON_H
#define HJDG_CASE_POLYGON_H

#include "base/file.h"
#include "base/types.h"

typedef struct {
  int count;
  Point (*edges)[2];
} Polygon;

/* A ring ends where its first point returns, or with the file. Further rings are holes or islands.
 * `name` is for messages. */
Status polygon_parse(Pool *pool, const char *name, Bytes bytes, Polygon *polygon);

#endif
