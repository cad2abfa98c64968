/* Coordinate reference systems, held as WKT. Points are always (east, north). */
#ifndef HJDG_GIS_CRS_H
#define HJDG_GIS_CRS_H

#include "base/pool.h"
#include "case/data_file.h"

#define LONGITUDE_LATITUDE "EPSG:4326"

/* The system of a file. */
typedef struct {
  const char *wkt; /* NULL if it has none */
  bool in_degrees;
  bool doubtful; /* a format's default, or from a file beside it: the numbers may be plain ones */
} Crs;

/* From an EPSG code, a PROJ string or WKT. */
Status crs_parse(Pool *pool, const char *text, Crs *crs);

/* From the .prj file beside `path`, if there is one. Needs no GDAL. */
Status crs_read_beside(Pool *pool, const char *path, Crs *crs);

/* Within a task of GDAL, from its handle or NULL. A local system counts as none. */
Status crs_from_handle(Pool *pool, void *handle, Crs *crs);

typedef struct {
  char text[128];
} CrsName;

/* For messages, as in "WGS 84 / UTM zone 10N". */
CrsName crs_name(const char *wkt);

/* Whether coordinates in `own` have to be transformed for the case. */
Status crs_differs(Crs own, const InputContext *context, bool *differs);

/* In place, until `pool` is cleared. A point that has no image becomes NAN. */
typedef struct Transform Transform;
Status transform_create(Pool *pool, const char *from, const char *to, Transform **transform);
Status transform_apply(const Transform *transform, size_t count, Point *points);

/* Both at once. A point that has no image is an error in the name of `place`. */
Status crs_transform(const char *place, const char *from, const char *to, size_t count,
                     Point *points);

static inline bool may_be_degrees(Point point) {
  return point.x >= -360 && point.x <= 360 && point.y >= -90 && point.y <= 90;
}

/* The zone of the Universal Transverse Mercator, or the polar system, that holds a point. */
Status crs_suiting(Pool *pool, const char *from, Point point, const char **code);

/* The length on the map of a unit on the ground, at a point, where it is furthest from 1. */
Status crs_scale(const char *wkt, Point point, double *scale);

/* As GeoJSON's `crs` member names it, and as a .prj file holds it. Neither loads GDAL. */
Status crs_for_geojson(Pool *pool, const char *wkt, const char **name);
Status crs_for_prj(Pool *pool, const char *wkt, const char **text);

#endif
