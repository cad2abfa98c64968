/* The straight lines along which a field jumps or has a kink. */
#ifndef HJDG_ARRIVAL_MOSAIC_FIELD_BREAKS_H
#define HJDG_ARRIVAL_MOSAIC_FIELD_BREAKS_H

#include "arrival/mosaic/branches.h"
#include "arrival/mosaic/convex.h"

typedef enum {
  NO_BREAK,
  BREAK_OF_PIXELS, /* the edge of a `nearest` pixel or of a raster, or a segment of a shape */
  BREAK_OF_BLEND   /* the line through the centres of blended pixels */
} FieldBreak;

/* Finds a line that passes more than `snap` inside a polygon, in the fields that the formulas use.
 * A blend counts if its second difference is over `least_kink` times its value. */
FieldBreak field_break_find(const Branches *branches, const Convex *shape, double snap,
                            double least_kink, CutLine *line);

#endif
