/* Results as GeoJSON, in a coordinate system that is given as WKT. Not collective. */
#ifndef HJDG_FRONT_GEOJSON_H
#define HJDG_FRONT_GEOJSON_H

#include "base/status.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
  const char *file, *name;
  Status (*print)(FILE *stream, const void *context); /* the features, with commas between */
  const void *context;
} GeojsonLayer;

Status geojson_write(const char *folder, GeojsonLayer layer, const char *crs);

/* Copies the first `count` tables of fronts in the folder, so that it also holds those of earlier
 * jobs. Each front that is not empty becomes one feature, with its time. */
Status fronts_write_geojson(const char *folder, int64_t count, const char *crs);

#endif
