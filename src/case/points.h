/* Lists of points as spreadsheets save them, for probes and polygons. See docs/data-files.md. */
#ifndef HJDG_CASE_POINTS_H
#define HJDG_CASE_POINTS_H

#include "base/file.h"
#include "base/types.h"

enum { POINTS_SIZE_LIMIT = 64 << 20 }; /* bytes */

typedef struct {
  int count; /* at least 1 */
  Point *points;
  int *lines;         /* where each point stands in the file, from 1 */
  double *times;      /* of points_parse_timed; NAN where a row gives none */
  const char **names; /* NULL if the points have none */
  bool in_degrees;    /* the header speaks of longitude */
} PointList;

/* `name` is for messages. With `dimension` 1 the y column may be absent, and y is 0. */
Status points_parse(Pool *pool, const char *name, Bytes bytes, int dimension, PointList *list);

/* Also reads the column `time`, if there is one. */
Status points_parse_timed(Pool *pool, const char *name, Bytes bytes, int dimension,
                          PointList *list);

#endif
