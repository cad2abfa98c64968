/* Where the argument of a switch passes a whole number within a polygon. */
#ifndef HJDG_ARRIVAL_MOSAIC_SWITCH_CURVE_H
#define HJDG_ARRIVAL_MOSAIC_SWITCH_CURVE_H

#include "arrival/mosaic/branches.h"
#include "arrival/mosaic/convex.h"

/* The formulas are sampled at the corners, the middles of the edges, and the centre. */
enum { MOST_SURVEYED = 2 * MOST_CORNERS + 1 };

typedef struct {
  int index;                     /* of the switch, or NO_SWITCH */
  double number;                 /* that its argument may pass */
  double heights[MOST_SURVEYED]; /* of the argument over that number; 0 if within round-off */
} SwitchCurve;

/* Runs the formulas on a polygon, and holds each switch on its branch there. Stops at the first
 * whose branch is not plain. `round_off` is that of the points, as a share of the polygon. */
void switch_curve_find(Branches *branches, const Convex *shape, double round_off,
                       SwitchCurve *curve);

typedef enum {
  PLAN_HOLD,  /* the curve does not enter the polygon */
  PLAN_HALVE, /* it cannot be told yet: look at each side of the line */
  PLAN_CUT    /* the line is its chord, with the greater argument ahead */
} PlanKind;

typedef struct {
  PlanKind kind;
  CutLine line;
  bool above; /* where no line parts the polygon, the argument is over the number */
  double sag;
} CutPlan;

/* A chord may lie `most_sag` from the curve. Doubts count if `may_search`. */
CutPlan switch_curve_plan(Branches *branches, const Convex *shape, const SwitchCurve *curve,
                          double most_sag, bool may_search);

#endif
