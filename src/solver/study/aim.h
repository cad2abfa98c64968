/* Finds the rays that reach given points at a given time. */
#ifndef HJDG_SOLVER_AIM_H
#define HJDG_SOLVER_AIM_H

#include "solver/study/rays.h"

/* Improves the guesses in `feet` by Newton's method, and leaves the rays as they arrive, with phi
 * carried over to the targets. Returns false if one cannot be reached. At most RAY_BATCH. */
bool rays_aim(const Tracer *tracer, double time, int count, const Point *targets, Point *feet,
              Rays *rays);

/* Launches one batch from `feet`, and one from a little further along each axis. */
void rays_launch_bundle(const Tracer *tracer, int count, const Point *feet, Rays bundle[3]);

/* The derivatives of a ray's place by the two coordinates of its foot. */
typedef struct {
  Point by[2];
} Jacobian;

Jacobian bundle_jacobian(const Tracer *tracer, const Rays bundle[3], int ray);

/* The vector that `jacobian` takes to `image`. */
Point jacobian_solve(Jacobian jacobian, Point image);

#endif
