/* Where the argument of a switch passes a whole number within a polygon. */
#ifndef HJDG_ARRIVAL_MOSAIC_SWITCH_CURVE_H
#define HJDG_ARRIVAL_MOSAIC_SWITCH_CURVE_H

#include "arrival/mosaic/branches.h"
#include "arrival/mosaic/convex.h"

/* The formulas are sampled at the corners, the middles of the edges, and the centre. */
enum { MOST_SURVEYED = 2 * MOST_CORNERS + 1 };

typedef struct {
  int index;     /* of the switch, or NO_SWITCH */
  bool smooth;   /* both its branches are one function */
  double number; /* that its argument may pass */
  double noise;  /* of its round-off */
  Point points[MOST_SURVEYED];
  double heights[MOST_SURVEYED]; /* of the argument over that number; 0 if within the noise */
} SwitchCurve;

static inline int sign_of(double value) { return (value > 0) - (value < 0); }

/* Runs the formulas on a polygon, and holds each switch on its branch there. Stops at the first
 * whose branch is not plain. `round_off` is that of the points, as a share of the polygon. */
void switch_curve_find(Branches *branches, const Convex *shape, double round_off,
                       SwitchCurve *curve);

/* The curve can hide between samples of one sign only if the argument comes as near to the number
 * as it departs from linear: near the sample that comes nearest or, if it departs far, anywhere. */
typedef enum { NO_DOUBT, DOUBT_NEARBY, DOUBT_ANYWHERE } Doubt;

Doubt switch_curve_doubt(const SwitchCurve *curve, int corners);

#endif
