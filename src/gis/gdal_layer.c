#include "gis/gdal_layer.h"

#include "gis/gdal.h"

/* GDAL numbers points, lines and polygons 1 to 3, and the collections of each 4 to 6. */
static bool can_hold(void *layer, Wanted wanted) {
  const int type = gdal.OGR_GT_Flatten(gdal.OGR_L_GetGeomType(layer));
  if (type == WKB_NONE) return false;
  if (wanted == WANT_EDGES || type < WKB_POINT || type > WKB_MULTI_POLYGON) return true;
  return (type - 1) % 3 + 1 == (wanted == WANT_AREA ? WKB_POLYGON : WKB_POINT);
}

static Status choose(void *dataset, DataFile file, Wanted wanted, void **chosen) {
  const int count = gdal.GDALDatasetGetLayerCount(dataset);
  char known[MESSAGE_SIZE / 2] = "";
  int fitting = 0;
  for (int i = 0; i < count; i++) {
    void *layer = gdal.GDALDatasetGetLayer(dataset, i);
    const char *name = gdal.OGR_L_GetName(layer);
    snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", i ? ", " : "", name);
    if (file.layer ? strcmp(name, file.layer) != 0 : count > 1 && !can_hold(layer, wanted))
      continue;
    *chosen = layer;
    fitting++;
  }
  if (fitting == 1) return STATUS_OK;
  if (count == 0) FAIL(STATUS_INPUT, "%s: holds no shapes; check it with ogrinfo", file.path);
  FAIL(STATUS_INPUT, "%s: holds the layers %s; choose one of them with `layer`", file.path, known);
}

Status layer_open(Pool *pool, Pool *scratch, DataFile file, Wanted wanted, Layer *layer) {
  void *dataset;
  TRY(gdal_open(scratch, file.path, file.path, GDAL_OF_VECTOR, &dataset));
  TRY(choose(dataset, file, wanted, &layer->handle));
  TRY_AT(file.path, crs_from_handle(pool, gdal.OGR_L_GetSpatialRef(layer->handle), &layer->crs));
  /* GeoJSON is in degrees unless it says otherwise, but programs write any coordinates in it. */
  const char *driver = gdal.GDALGetDriverShortName(gdal.GDALGetDatasetDriver(dataset));
  layer->crs.doubtful = layer->crs.in_degrees && !strncmp(driver, "GeoJSON", strlen("GeoJSON"));
  double extent[4] = {0}; /* x from and to, then y */
  if (layer->crs.doubtful) gdal.OGR_L_GetExtent(layer->handle, extent, true);
  if (!may_be_degrees((Point){extent[0], extent[2]}) ||
      !may_be_degrees((Point){extent[1], extent[3]}))
    layer->crs = (Crs){0};
  gdal.OGR_L_ResetReading(layer->handle);
  return STATUS_OK;
}
