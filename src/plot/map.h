/* What the pictures of the plane share. */
#ifndef HJDG_PLOT_MAP_H
#define HJDG_PLOT_MAP_H

#include "plot/raster.h"
#include "plot/results.h"

enum { LONGEST_SIDE = 560, SHORTEST_SIDE = 100, TITLE_ROOM = 96 };

#define THIN_LINE 0.6
#define THICK_LINE 1.8

typedef struct {
  const Results *results;
  Frame frame;
  Axis scale; /* of the colour bar, if it has a label */
  ArrayName array;
  char title[TITLE_ROOM];
} Map;

/* Both axes have the same scale, unless the picture would be a mere strip. */
Status map_open(Pool *pool, const char *path, Bounds bounds, double margin, Map *map);

/* `entry` counts in the timeline of fronts. */
Status map_draw_front(const Map *map, int64_t entry, Colour colour, double width);

/* At round values of the map's scale, from the arrival times of the last snapshot. */
void map_draw_isochrones(const Map *map);

/* If the result has any. A dot marks each goal. */
Status map_draw_paths(const Map *map);

Status map_save(const Map *map);

#endif
