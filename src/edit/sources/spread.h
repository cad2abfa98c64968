/* How a front spreads from a point where H does not vary. After a time it fills the convex set
 * { d : p . d <= reach(p) for every unit p }, where reach is the integral of H(p) over that time.
 * The largest p . d - reach(p) is the signed distance from that set: Hopf's formula. */
#ifndef HJDG_SOURCES_SPREAD_H
#define HJDG_SOURCES_SPREAD_H

#include "space/sampler.h"

enum { MOST_DIRECTIONS = 256 };

typedef struct {
  Sampler *hamiltonian;
  int count; /* even; direction i + count / 2 is opposite to i */
  double px[MOST_DIRECTIONS], py[MOST_DIRECTIONS];
} Compass;

/* An interval has two directions, whatever `count` is. */
Compass compass_create(Sampler *hamiltonian, Shape shape, int count);

typedef struct {
  Point point;
  Label region;
} Site;

/* H in each direction. */
void compass_speeds(const Compass *compass, Site site, double time, double *speeds);

/* Its integral from one time to another, to within about `tolerance`. */
void compass_reach(const Compass *compass, Site site, const double times[2], double tolerance,
                   double *reach);

/* The signed distance of `offset` from the set, and the direction in which it is measured. */
double compass_distance(const Compass *compass, const double *reach, Point offset, int *direction);

/* The least distance between opposite sides of the set. */
double compass_width(const Compass *compass, const double *reach);

/* The largest size of a value. */
double compass_largest(const Compass *compass, const double *values);

#endif
