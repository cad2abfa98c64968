/* What a result folder holds for drawing, and the pictures that can be made of it. */
#ifndef HJDG_PLOT_RESULTS_H
#define HJDG_PLOT_RESULTS_H

#include "plot/columns.h"
#include "plot/front_table.h"
#include "plot/snapshot.h"

/* The timelines end at the time that is to be shown. */
typedef struct {
  Columns history, paths; /* the second has no rows if there are no paths */
  Timeline snapshots, fronts;
  Snapshot last; /* has no cells if there are no snapshots */
  bool on_interval;
  bool y_down; /* in pictures of the plane */
} Results;

/* Each needs what its name says to be there. Maps show the plane, and profiles an interval. */
Status draw_field_map(const Results *results, const char *path);
Status draw_arrival_map(const Results *results, const char *path);
Status draw_fronts_map(const Results *results, const char *path);
Status draw_mesh_map(const Results *results, const char *path);
Status draw_levels_map(const Results *results, const char *path);
Status draw_levels_profile(const Results *results, const char *path);
Status draw_field_profile(const Results *results, const char *path);
Status draw_arrival_profile(const Results *results, const char *path);
Status draw_fronts_profile(const Results *results, const char *path);

#endif
