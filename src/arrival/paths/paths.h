/* Optimal paths: the rays that bring the front to given points, traced back to where it started. */
#ifndef HJDG_ARRIVAL_PATHS_PATHS_H
#define HJDG_ARRIVAL_PATHS_PATHS_H

#include "arrival/time_field.h"
#include "output/probes.h"

typedef struct {
  int path; /* the number of its goal */
  double time;
  Point at, gradient;
} PathPoint;

/* Path by path, in order of time. At a periodic seam two points have the same time. */
typedef struct {
  size_t count;
  PathPoint *points;
} Paths;

/* Collective. Gives the paths to rank 0. `arrival` gives the time at a goal, and is NAN where no
 * front has come by `horizon`. Notices tell of such goals, and of paths that end before they come
 * to an origin. */
Status paths_trace(Pool *pool, const TimeField *field, const Probes *goals, Quantity arrival,
                   double horizon, Paths *paths);

#endif
