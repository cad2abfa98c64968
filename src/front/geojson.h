/* All the fronts of a run in one GeoJSON file. Not collective. */
#ifndef HJDG_FRONT_GEOJSON_H
#define HJDG_FRONT_GEOJSON_H

#include "base/status.h"

#include <stdint.h>

/* Copies the first `count` tables of fronts in the folder, so that it also holds those of earlier
 * jobs. Each front that is not empty becomes one feature, with its time. `crs` is WKT. */
Status fronts_write_geojson(const char *folder, int64_t count, const char *crs);

#endif
