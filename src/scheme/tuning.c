#include "scheme/tuning.h"

#include "element/basis.h"
#include "scheme/constants.h"

#include <math.h>

/* The same width of kink takes less viscosity per inradius where cells are rounder. */
static const double SHAPE_FACTOR[] = {0.5, 1, 0.8};

bool runs_as_published(const SchemeSettings *settings) {
  return settings->stabiliser != STABILISER_AUTO || settings->degree == 0;
}

/* The fix grows with the degree faster than the upwinding that holds it in check. Where H jumps it
 * has no viscosity to help it, and keeps more. */
double tuned_penalty(const SchemeSettings *settings, bool at_jump) {
  return settings->penalty /
         (runs_as_published(settings) ? 1 : pow(settings->degree, at_jump ? 1.5 : 2));
}

double entropy_fix_stiffness(const SchemeSettings *settings, Shape shape) {
  const double per_degree = shape == SHAPE_TRIANGLE ? 0.4 : 1;
  return fmax(1, per_degree * tuned_penalty(settings, true) * settings->degree * settings->degree);
}

double cells_along_side(const Domain *domain) {
  return pow(fmax((double)domain->global_cells, domain->finest_cells),
             1.0 / shape_dimension(domain->shape));
}

static double extent(const Domain *domain) {
  return fmax(domain->high.x - domain->low.x, domain->high.y - domain->low.y);
}

double typical_gradient(const Domain *domain, const double largest[MEASURES]) {
  const double steepest = 6; /* times the range of phi over the extent of the domain */
  const double range = largest[MEASURE_HIGHEST] + largest[MEASURE_LOWEST];
  return fmin(largest[MEASURE_GRADIENT], range > 0 ? steepest * range / extent(domain) : INFINITY);
}

/* Spares smooth solutions on coarse meshes. A nonconvex H keeps small false kinks under any fixed
 * allowance, so there it shrinks with the square root of the cell size. */
static double allowance(const Domain *domain, int degree, bool nonconvex) {
  const double coarse = 30; /* cells along a side */
  return degree <= 1
             ? 0
             : 0.32 / degree * (nonconvex ? fmin(1, sqrt(coarse / cells_along_side(domain))) : 1);
}

Sensor tuned_sensor(const Domain *domain, int degree, bool nonconvex, double gradient) {
  return (Sensor){.threshold = 2.0 / 3 / extent(domain) * gradient,
                  .allowance = allowance(domain, degree, nonconvex),
                  .turning = 0.25,
                  .least_gradient = 1e-6 * gradient};
}

Viscosity tuned_viscosity(Shape shape, int degree, bool nonconvex) {
  /* At degree 1 every curved solution counts as rough, so the viscosity rises more gently. */
  const double gain = (degree == 1 ? 0.5 : 1.5) * (nonconvex ? 4 : 1);
  const double cap = (nonconvex ? 1 : 0.75) / fmax(degree, 1);
  return (Viscosity){.gain = SHAPE_FACTOR[shape] * gain,
                     .cap = SHAPE_FACTOR[shape] * cap,
                     .penalty = degree * (degree + 1) / 2.0};
}

Stability tuned_stability(Shape shape, int degree) {
  return (Stability){UPWIND_COURANT[shape][degree], VISCOUS_STIFFNESS[shape][degree],
                     SUBCELLS_PER_STEP * (shape == SHAPE_TRIANGLE ? 2.0 : 1.0) / fmax(degree, 1)};
}

/* With the least penalty that is coercive, degree 1 loses its second order. The costs come from the
 * longest stable steps on regular and on stretched cells, beside walls with data. */
HessianConstants hessian_constants(Shape shape, int degree) {
  const double coercive = degree * (degree + 1) / 2.0;
  return (HessianConstants){.penalty = 1.5 * coercive,
                            .damping = 0.25 * coercive,
                            .penalty_cost = shape == SHAPE_TRIANGLE ? 2.3 : 1.5,
                            .damping_cost = 0.3};
}
