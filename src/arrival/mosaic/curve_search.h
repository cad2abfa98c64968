/* Searches for the curve of a switch, on its argument itself. Each spoils the values that the
 * formulas have left in `branches`. */
#ifndef HJDG_ARRIVAL_MOSAIC_CURVE_SEARCH_H
#define HJDG_ARRIVAL_MOSAIC_CURVE_SEARCH_H

#include "arrival/mosaic/switch_curve.h"

typedef struct {
  Branches *branches;
  const SwitchCurve *curve;
  double step; /* of differences, and a length that counts as small */
} CurveSearch;

typedef struct {
  double height;
  Point gradient;
} Slope;

Slope curve_slope(const CurveSearch *search, Point at, double step);

/* About the distance to the curve. */
static inline double slope_depth(Slope slope) {
  return slope.height == 0 ? 0 : fabs(slope.height) / point_length(slope.gradient);
}

/* Between heights of opposite signs. */
Point curve_root(const CurveSearch *search, Point from, Point to, double first, double last);

/* Finds where the heights along a segment are furthest from the side `sign`. Returns whether they
 * are across 0 there, or touch it between the ends. */
bool curve_dip(const CurveSearch *search, Point from, Point to, int sign, Point *dip);

/* Goes from a point towards the curve. Returns whether it gets there within the polygon. */
bool curve_seek(const CurveSearch *search, const Convex *shape, Point *at);

#endif
