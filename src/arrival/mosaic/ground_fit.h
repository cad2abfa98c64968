/* Fits a ground to the medium of a polygon, or says where to divide the polygon first. */
#ifndef HJDG_ARRIVAL_MOSAIC_GROUND_FIT_H
#define HJDG_ARRIVAL_MOSAIC_GROUND_FIT_H

#include "arrival/mosaic/cutter.h"
#include "arrival/mosaic/ground.h"

typedef enum {
  FIT_GOOD,
  FIT_BARRIER,
  FIT_DIVIDE /* along `line`, with any slower part behind it */
} FitVerdict;

typedef struct {
  FitVerdict verdict;
  CutLine line;
  bool closed_at_centre;
  double top_speed; /* the greatest first coefficient */

  /* The best ground there is, whatever the verdict, unless the centre is closed. */
  bool varies;
  bool poor;      /* it is the mean of a medium that it does not resolve */
  double fastest; /* no step is quicker than in the central metric by more than this factor */
  double numbers[FRAME_NUMBERS + QUADRATIC_TERMS * MAX_COEFFICIENTS];
} GroundFit;

/* For a part of a patch. A speed counts as zero if it is a trifle beside `top_speed`. A `constant`
 * medium is sampled only once. */
void ground_fit(Cutter *cutter, const CutPatch *patch, const Convex *shape, double top_speed,
                bool constant, GroundFit *fit);

#endif
