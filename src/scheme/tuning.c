#include "scheme/tuning.h"

#include "element/basis.h"

#include <math.h>
#include <stdlib.h>

static double knob(const char *name, double value) {
  return getenv(name) ? atof(getenv(name)) : value;
}

/* From the eigenvalues on periodic meshes, the worst over directions and over regular and stretched
 * cells. Indexed by shape and degree. */
static const double COURANT[][MAX_DEGREE + 1] = {{1.25, 0.409, 0.209, 0.130, 0.089, 0.066, 0.051},
                                                 {1.25, 0.577, 0.336, 0.224, 0.155, 0.118, 0.088},
                                                 {1.25, 0.409, 0.209, 0.130, 0.089, 0.066, 0.051}};
static const double STIFFNESS[][MAX_DEGREE + 1] = {{0, 12, 60, 170, 380, 739, 1305},
                                                   {0, 4.7, 21, 67, 167, 348, 647},
                                                   {0, 6, 30, 85, 190, 370, 652}};

/* The same width of kink takes less viscosity per inradius where cells are rounder. */
static const double SHAPE_FACTOR[] = {0.5, 1, 0.8};

Viscosity tuned_viscosity(const Domain *domain, int degree, bool nonconvex) {
  const double extent = fmax(domain->high.x - domain->low.x, domain->high.y - domain->low.y);
  /* At degree 1 every curved solution counts as rough, so the viscosity rises more gently. */
  const double gain = (degree == 1 ? knob("T_GAIN1", 0.5) : knob("T_GAIN", 1.5)) *
                      (nonconvex ? knob("T_NG", 4) : 1);
  const double cap = (nonconvex ? knob("T_NCAP", 1) : knob("T_CAP", 0.75)) / fmax(degree, 1);
  return (Viscosity){.gain = SHAPE_FACTOR[domain->shape] * gain,
                     .threshold = knob("T_THRESHOLD", 2.0 / 3) / extent,
                     .cap = SHAPE_FACTOR[domain->shape] * cap,
                     .penalty = degree * (degree + 1) / 2.0};
}

Stability tuned_stability(Shape shape, int degree) {
  return (Stability){COURANT[shape][degree], STIFFNESS[shape][degree]};
}
