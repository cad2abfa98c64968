/* GDAL, loaded when it is first needed, for local files only. */
#ifndef HJDG_GIS_GDAL_H
#define HJDG_GIS_GDAL_H

#include "base/pool.h"
#include "gis/gdal_functions.h"
#include "gis/offline_thread.h"

#include <stdbool.h>

#define GDAL_REMEDY "install GDAL 3.4 or later (on Debian, gdal-bin)"

/* The library with PROJ's tables, as measured, and the decoded blocks that it may keep for us. */
enum { GDAL_BYTES = 40000000, GDAL_CACHE_BYTES = 48 << 20 };

/* Loads the library if need be. The variable HJDG_GDAL names another, or `none`. */
bool gdal_is_available(void);
bool gdal_is_loaded(void);

/* The only way to call GDAL: runs a task off the network, with GDAL's messages caught. */
Status gdal_run(Task *task, void *context);

/* For pool_defer, from any thread. */
void gdal_close(void *dataset);

/* ---- Within a task ---- */

extern GdalFunctions gdal;

/* The first error since the task began or since gdal_forget_error, or NULL. */
const char *gdal_error(void);
void gdal_forget_error(void);

/* Sets the message from gdal_error, for a file that cannot be read, and returns STATUS_INPUT. */
Status gdal_refuse(const char *path);

/* Opens `name`, which is `path` or a part of it, until `pool` is cleared. `kind` is GDAL_OF_RASTER
 * or GDAL_OF_VECTOR. Refuses a file that stands for a service or refers to one. */
Status gdal_open(Pool *pool, const char *path, const char *name, unsigned kind, void **dataset);

#endif
