#ifndef HJDG_GIS_WINDOW_H
#define HJDG_GIS_WINDOW_H

#include "base/types.h"

/* A block of a raster's pixels, from the top left. Its values lie row by row. */
typedef struct {
  int64_t row, column, rows, columns;
} Window;

#endif
