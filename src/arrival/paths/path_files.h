/* Optimal paths as CSV, for ParaView and for a GIS. Not collective. */
#ifndef HJDG_ARRIVAL_PATHS_PATH_FILES_H
#define HJDG_ARRIVAL_PATHS_PATH_FILES_H

#include "arrival/paths/paths.h"

Status path_files_write(const char *folder, const Paths *paths);

/* A line for each path, with its number and the time at its goal. `crs` is WKT. */
Status paths_write_geojson(const char *folder, const Paths *paths, const char *crs);

#endif
