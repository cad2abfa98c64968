/* The part of GDAL 3's C interface that is used. It is declared here so that a build needs no GDAL,
 * and finds one that is installed later. Handles are `void *`, and enumerations `int`. */
#ifndef HJDG_GIS_GDAL_FUNCTIONS_H
#define HJDG_GIS_GDAL_FUNCTIONS_H

#include <stdint.h>

enum { GDAL_OF_RASTER = 0x02, GDAL_OF_VECTOR = 0x04, GDAL_OF_VERBOSE_ERROR = 0x40 };
enum { GF_READ = 0, GF_WRITE = 1 };
enum { GDT_BYTE = 1, GDT_FLOAT64 = 7 };
enum { GMF_ALL_VALID = 0x01 };
enum { CE_FAILURE = 3 };
enum { OAMS_TRADITIONAL_GIS_ORDER = 0 };
enum { WKB_POINT = 1, WKB_LINE_STRING = 2, WKB_POLYGON = 3, WKB_MULTI_POLYGON = 6, WKB_NONE = 100 };

typedef const char *const *GdalWords; /* ends with NULL */
typedef void GdalErrorHandler(int severity, int number, const char *text);

/* X(result, name, parameters...) */
#define GDAL_FUNCTIONS(X)                                                                          \
  X(void, GDALAllRegister, void)                                                                   \
  X(void, CPLPushErrorHandler, GdalErrorHandler *)                                                 \
  X(void, CPLSetThreadLocalConfigOption, const char *, const char *)                               \
  X(void, CSLDestroy, void *)                                                                      \
  X(void, VSIFree, void *)                                                                         \
  X(int64_t, GDALGetCacheMax64, void)                                                              \
  X(void, GDALSetCacheMax64, int64_t)                                                              \
  X(int, GDALGetDriverCount, void)                                                                 \
  X(void *, GDALGetDriver, int)                                                                    \
  X(void *, GDALGetDriverByName, const char *)                                                     \
  X(const char *, GDALGetDriverShortName, void *)                                                  \
  X(void *, GDALIdentifyDriverEx, const char *, unsigned, GdalWords, GdalWords)                    \
  X(void *, GDALOpenEx, const char *, unsigned, GdalWords, GdalWords, GdalWords)                   \
  X(void *, GDALCreate, void *, const char *, int, int, int, int, GdalWords)                       \
  X(void, GDALClose, void *)                                                                       \
  X(void *, GDALGetDatasetDriver, void *)                                                          \
  X(char **, GDALGetFileList, void *)                                                              \
  X(const char *, GDALGetMetadataItem, void *, const char *, const char *)                         \
  X(int, GDALSetMetadataItem, void *, const char *, const char *, const char *)                    \
  X(int, GDALGetRasterXSize, void *)                                                               \
  X(int, GDALGetRasterYSize, void *)                                                               \
  X(int, GDALGetRasterCount, void *)                                                               \
  X(int, GDALGetGeoTransform, void *, double *)                                                    \
  X(int, GDALSetGeoTransform, void *, double *)                                                    \
  X(void *, GDALGetSpatialRef, void *)                                                             \
  X(int, GDALSetProjection, void *, const char *)                                                  \
  X(void *, GDALGetRasterBand, void *, int)                                                        \
  X(int, GDALGetRasterDataType, void *)                                                            \
  X(int, GDALGetDataTypeSizeBytes, int)                                                            \
  X(int, GDALGetMaskFlags, void *)                                                                 \
  X(void *, GDALGetMaskBand, void *)                                                               \
  X(double, GDALGetRasterScale, void *, int *)                                                     \
  X(double, GDALGetRasterOffset, void *, int *)                                                    \
  X(int, GDALSetRasterNoDataValue, void *, double)                                                 \
  X(int, GDALRasterIO, void *, int, int, int, int, int, void *, int, int, int, int, int)           \
  X(int, GDALFlushRasterCache, void *)                                                             \
  X(void *, GDALWarpAppOptionsNew, GdalWords, void *)                                              \
  X(void, GDALWarpAppOptionsFree, void *)                                                          \
  X(void *, GDALWarp, const char *, void *, int, void **, const void *, int *)                     \
  X(int, GDALDatasetGetLayerCount, void *)                                                         \
  X(void *, GDALDatasetGetLayer, void *, int)                                                      \
  X(const char *, OGR_L_GetName, void *)                                                           \
  X(int, OGR_L_GetGeomType, void *)                                                                \
  X(void *, OGR_L_GetSpatialRef, void *)                                                           \
  X(int, OGR_L_GetExtent, void *, double *, int)                                                   \
  X(void, OGR_L_ResetReading, void *)                                                              \
  X(void *, OGR_L_GetNextFeature, void *)                                                          \
  X(void, OGR_F_Destroy, void *)                                                                   \
  X(void *, OGR_F_GetGeometryRef, void *)                                                          \
  X(int, OGR_F_GetFieldIndex, void *, const char *)                                                \
  X(const char *, OGR_F_GetFieldAsString, void *, int)                                             \
  X(int, OGR_GT_Flatten, int)                                                                      \
  X(void *, OGR_G_CreateGeometry, int)                                                             \
  X(void, OGR_G_DestroyGeometry, void *)                                                           \
  X(int, OGR_G_AddGeometry, void *, void *)                                                        \
  X(void, OGR_G_CloseRings, void *)                                                                \
  X(int, OGR_G_GetGeometryType, void *)                                                            \
  X(int, OGR_G_GetGeometryCount, void *)                                                           \
  X(void *, OGR_G_GetGeometryRef, void *, int)                                                     \
  X(int, OGR_G_GetPointCount, void *)                                                              \
  X(double, OGR_G_GetX, void *, int)                                                               \
  X(double, OGR_G_GetY, void *, int)                                                               \
  X(int, OGR_G_IsEmpty, void *)                                                                    \
  X(void *, OGR_G_GetLinearGeometry, void *, double, GdalWords)                                    \
  X(void *, OGR_G_MakeValid, void *)                                                               \
  X(void *, OGR_G_UnionCascaded, void *)                                                           \
  X(void *, OGR_G_SimplifyPreserveTopology, void *, double)                                        \
  X(void *, OSRNewSpatialReference, const char *)                                                  \
  X(void, OSRRelease, void *)                                                                      \
  X(int, OSRSetFromUserInput, void *, const char *)                                                \
  X(void, OSRSetAxisMappingStrategy, void *, int)                                                  \
  X(int, OSRExportToWktEx, void *, char **, GdalWords)                                             \
  X(int, OSRIsSameEx, void *, void *, GdalWords)                                                   \
  X(int, OSRIsGeographic, void *)                                                                  \
  X(int, OSRIsProjected, void *)                                                                   \
  X(double, OSRGetLinearUnits, void *, char **)                                                    \
  X(const char *, OSRGetAuthorityName, void *, const char *)                                       \
  X(const char *, OSRGetAuthorityCode, void *, const char *)                                       \
  X(int, OSRGetPROJEnableNetwork, void)                                                            \
  X(void, OSRSetPROJEnableNetwork, int)                                                            \
  X(void *, OCTNewCoordinateTransformation, void *, void *)                                        \
  X(void, OCTDestroyCoordinateTransformation, void *)                                              \
  X(int, OCTTransformEx, void *, int, double *, double *, double *, int *)

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a member */
#define GDAL_MEMBER(result, name, ...) result (*name)(__VA_ARGS__);

typedef struct {
  GDAL_FUNCTIONS(GDAL_MEMBER)
} GdalFunctions;

#endif
