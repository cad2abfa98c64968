/* The mean slowness along straight segments, by adaptive quadrature. */
#ifndef HJDG_ARRIVAL_SEGMENT_H
#define HJDG_ARRIVAL_SEGMENT_H

#include "arrival/medium.h"

#include <math.h>

/* A speed counts as zero below this share of one nearby. */
#define NEGLIGIBLE_SPEED 1e-7

enum { MOST_SEGMENTS = 24 };

typedef struct {
  Point end[2];
  Passage at[2];
} Segment;

/* The mean of 1 / speed, if the speed goes linearly from one positive value to another. */
static inline double mean_slowness(double first, double second) {
  const double inverse = 1 / (first + second), z = (second - first) * inverse;
  if (fabs(z) < 0.05) return inverse * (2 + z * z * (2. / 3 + z * z * 0.4));
  return log(second / first) / (second - first);
}

/* For segments within one cell, to a few parts in a thousand. The mean is infinite if a segment
 * meets the obstacle or a zero of the speed, even one of no width. */
void segments_mean_slowness(const Medium *medium, Label region, int count, const Segment *segments,
                            double *means);

/* By many evenly spaced samples, which also find a thin barrier with sheer sides. */
bool segment_meets_barrier(const Medium *medium, Label region, Point from, Point to);

#endif
