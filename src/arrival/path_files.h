/* Optimal paths as CSV and for ParaView. Not collective. */
#ifndef HJDG_ARRIVAL_PATH_FILES_H
#define HJDG_ARRIVAL_PATH_FILES_H

#include "arrival/paths.h"

Status path_files_write(const char *folder, const Paths *paths);

#endif
