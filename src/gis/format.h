/* Which reader a file of data is for. */
#ifndef HJDG_GIS_FORMAT_H
#define HJDG_GIS_FORMAT_H

#include "base/status.h"
#include "case/data_file.h"

typedef enum { FORMAT_TEXT, FORMAT_NPY, FORMAT_ARRAY, FORMAT_GDAL } Format;
typedef enum { DATA_RASTER, DATA_SHAPES } DataKind;

/* By the first bytes and the name. A file that cannot be opened counts as text, whose reader says
 * why. Fails for what is not a local file, and for a format that needs GDAL if there is none. */
Status format_detect(DataFile file, DataKind kind, Format *format);

#endif
