/* The way of a ray between two points of one fragment. Where the medium varies it is a parabola
 * that bends as the ray does at its middle, as far as the fragment allows. Its time is that of a
 * real path, so it is never early, and its error is of fourth order in the angle through which it
 * turns. */
#ifndef HJDG_ARRIVAL_MARCH_LEG_H
#define HJDG_ARRIVAL_MARCH_LEG_H

#include "arrival/mosaic/mosaic.h"

typedef struct {
  const FragmentSide *sides;
  int count;
  Ground ground;
  Metric central;
  double tolerance;
} FragmentView;

static inline Point view_side(const FragmentView *fragment, int side) {
  return point_difference(fragment->sides[side + 1 < fragment->count ? side + 1 : 0].start,
                          fragment->sides[side].start);
}

typedef struct {
  double time;
  double by_start, by_end; /* its derivatives, as either end moves by a given vector */
  Point bend;              /* it sets out along the step plus this */
} Leg;

Leg leg_through_varying(const FragmentView *fragment, Point start, Point step, Point start_moves,
                        Point end_moves);

/* `step` must not be zero. The time is infinite if it cannot be made. */
static inline Leg leg_across(const FragmentView *fragment, Point start, Point step,
                             Point start_moves, Point end_moves) {
  if (fragment->ground.varies)
    return leg_through_varying(fragment, start, step, start_moves, end_moves);
  const Point slowness = metric_slowness(&fragment->central, step);
  const double time = point_dot(slowness, step);
  return (Leg){time >= 0 ? time : INFINITY,
               -point_dot(slowness, start_moves),
               point_dot(slowness, end_moves),
               {0, 0}};
}

/* At a share of the way, relative to the start. */
static inline Point leg_point(Point step, Point bend, double share) {
  return point_sum(point_scaled(step, share), point_scaled(bend, share * (1 - share)));
}

static inline Point leg_tangent(Point step, Point bend, double share) {
  return point_sum(step, point_scaled(bend, 1 - 2 * share));
}

#endif
