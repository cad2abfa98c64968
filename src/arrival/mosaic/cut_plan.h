/* Where to cut a polygon in which the branch of a switch is not plain. */
#ifndef HJDG_ARRIVAL_MOSAIC_CUT_PLAN_H
#define HJDG_ARRIVAL_MOSAIC_CUT_PLAN_H

#include "arrival/mosaic/switch_curve.h"

typedef enum {
  PLAN_HOLD,  /* the curve does not enter the polygon */
  PLAN_HALVE, /* it cannot be told yet: look at each side of the line */
  PLAN_CUT    /* the line is its chord, with the greater argument ahead */
} PlanKind;

typedef struct {
  PlanKind kind;
  CutLine line;
  bool above;    /* where no line parts the polygon, the argument is over the number */
  double sag;    /* of the line, if it follows the curve */
  double missed; /* the length of a thin strip that it leaves out */
} CutPlan;

/* A chord may lie `most_sag` from the curve. Doubts count if `may_search`. */
CutPlan cut_plan(Branches *branches, const Convex *shape, const SwitchCurve *curve, double most_sag,
                 bool may_search);

#endif
