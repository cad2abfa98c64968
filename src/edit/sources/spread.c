#include "edit/sources/spread.h"

#include <math.h>

/* Halvings of the span of an integral. The first few are always made, to see pulses. */
enum { LEAST_DEPTH = 2, MOST_DEPTH = 24 };

Compass compass_create(Sampler *hamiltonian, Shape shape, int count) {
  Compass compass = {.hamiltonian = hamiltonian, .count = shape == SHAPE_SEGMENT ? 2 : count};
  const int half = compass.count / 2;
  for (int i = 0; i < half; i++) {
    compass.px[i] = cos(M_PI * i / half);
    compass.py[i] = sin(M_PI * i / half);
    compass.px[i + half] = -compass.px[i];
    compass.py[i + half] = -compass.py[i];
  }
  return compass;
}

void compass_speeds(const Compass *compass, Site site, double time, double *speeds) {
  Point points[MOST_DIRECTIONS];
  Label regions[MOST_DIRECTIONS];
  for (int i = 0; i < compass->count; i++) {
    points[i] = site.point;
    regions[i] = site.region;
  }
  const SolutionValues slopes = {{[VARIABLE_PX] = compass->px, [VARIABLE_PY] = compass->py}};
  sampler_run_on_solution(compass->hamiltonian, time, compass->count, points, regions, slopes,
                          speeds);
}

typedef struct {
  const Compass *compass;
  Site site;
  double tolerance, *sum;
} Integral;

/* Simpson's rule, where it is close enough to the trapezoid's. */
static void integrate(const Integral *integral, double from, double to, const double *at_from,
                      const double *at_to, int depth) {
  const int count = integral->compass->count;
  const double middle = (from + to) / 2;
  double at_middle[MOST_DIRECTIONS], doubt = 0;
  compass_speeds(integral->compass, integral->site, middle, at_middle);
  for (int i = 0; i < count; i++)
    doubt = fmax(doubt, (to - from) * fabs(at_from[i] - 2 * at_middle[i] + at_to[i]));
  if (depth < LEAST_DEPTH || (depth < MOST_DEPTH && doubt > integral->tolerance)) {
    integrate(integral, from, middle, at_from, at_middle, depth + 1);
    integrate(integral, middle, to, at_middle, at_to, depth + 1);
    return;
  }
  for (int i = 0; i < count; i++)
    integral->sum[i] += (to - from) * (at_from[i] + 4 * at_middle[i] + at_to[i]) / 6;
}

void compass_reach(const Compass *compass, Site site, const double times[2], double tolerance,
                   double *reach) {
  double at_ends[2][MOST_DIRECTIONS];
  for (int end = 0; end < 2; end++) compass_speeds(compass, site, times[end], at_ends[end]);
  for (int i = 0; i < compass->count; i++) reach[i] = 0;
  integrate(&(Integral){compass, site, tolerance, reach}, times[0], times[1], at_ends[0],
            at_ends[1], 0);
}

double compass_distance(const Compass *compass, const double *reach, Point offset, int *direction) {
  double largest = -INFINITY;
  *direction = 0;
  for (int i = 0; i < compass->count; i++) {
    const double beyond = compass->px[i] * offset.x + compass->py[i] * offset.y - reach[i];
    if (beyond <= largest) continue;
    largest = beyond;
    *direction = i;
  }
  return largest;
}

double compass_width(const Compass *compass, const double *reach) {
  const int half = compass->count / 2;
  double least = INFINITY;
  for (int i = 0; i < half; i++) least = fmin(least, reach[i] + reach[i + half]);
  return least;
}

double compass_largest(const Compass *compass, const double *values) {
  double largest = 0;
  for (int i = 0; i < compass->count; i++) largest = fmax(largest, fabs(values[i]));
  return largest;
}
