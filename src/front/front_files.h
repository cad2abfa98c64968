/* The front at each output time, for ParaView and as CSV. Not collective. */
#ifndef HJDG_FRONT_FRONT_FILES_H
#define HJDG_FRONT_FRONT_FILES_H

#include "front/polylines.h"
#include "output/series.h"

extern const Series front_table_series;

Status front_files_write(const char *folder, int64_t index, double time, Shape shape,
                         const Polylines *lines);

/* Lists the first `count` fronts, and removes the files of those that follow them. */
Status front_files_publish(const char *folder, int64_t count, const double *times);

#endif
