/* The times within a fragment. By Huygens' principle the time at a point is the least, over all the
 * emitters, of the time at a place on one plus that of the leg from there. */
#ifndef HJDG_ARRIVAL_MARCH_HUYGENS_H
#define HJDG_ARRIVAL_MARCH_HUYGENS_H

#include "arrival/march/wave.h"

typedef struct {
  Point point;
  Point along;     /* the vector by which the time's derivative is wanted */
  int side;        /* whose emitters are left out, or NO_SIDE */
  double toll;     /* no leg from a side counts as shorter than this time */
  int first, last; /* of the sides' emitters, only these and those between; or NO_EMITTER for all */
} TargetPoint;

typedef struct {
  double time, slope;
  int emitter;  /* NO_EMITTER within a region, or if the time is infinite */
  double share; /* of the emitter, where the ray leaves it */
  Point step;   /* from there; zero at a seed */
  Point bend;
  double leg;
  bool turns; /* the ray leaves an end of the emitter at a clear angle to its own */
} Ray;

Ray wave_arrive(const Wave *wave, TargetPoint target);

/* The same, for a target at the share `inset` from the start or the end of its side. */
Ray wave_arrive_at_end(const Wave *wave, TargetPoint target, int end, double inset);

/* For a target at a share of its side: replaces `best` if a ray from another place on that side
 * is earlier, as a head wave is. Returns whether it does. */
bool wave_arrive_along(const Wave *wave, TargetPoint target, double share, Ray *best);

/* The origin that an arrival comes from without turning a corner, or NO_ORIGIN. */
int wave_origin(const Wave *wave, const Ray *arrival);

/* The gradient of the time where an arrival ends; 0 where a front starts. */
Point wave_gradient(const Wave *wave, const Ray *arrival, Point at);

#endif
