/* Numbered files, one for each output time, and the PVD file that lists them. */
#ifndef HJDG_OUTPUT_SERIES_H
#define HJDG_OUTPUT_SERIES_H

#include "base/pool.h"

#include <stdint.h>

/* The files are NAME.pvd and NAME_0000.EXTENSION, NAME_0001.EXTENSION and so on. */
typedef struct {
  const char *name, *extension;
} Series;

Status series_path(Pool *pool, const char *folder, Series series, int64_t index, char **path);

/* Lists the first `count` files, and removes those that follow them. */
Status series_publish(const char *folder, Series series, int64_t count, const double *times);

/* Only removes. */
Status series_truncate(const char *folder, Series series, int64_t count);

#endif
