#include "scheme/tuning.h"

#include <math.h>
#include <stdlib.h>

static double knob(const char *name, double value) {
  return getenv(name) ? atof(getenv(name)) : value;
}

static const double COURANT[][2][MAX_DEGREE + 1] = {
    [SHAPE_SEGMENT] = {{1.25, 0.41, 0.21, 0.13, 0.089, 0.066, 0.051},
                       {1.25, 0.41, 0.21, 0.13, 0.089, 0.066, 0.051}},
    [SHAPE_TRIANGLE] = {{0, 1.1, 0.62, 0.42, 0.29, 0.21, 0.16},
                        {1.5, 0.85, 0.48, 0.32, 0.21, 0.16, 0.12}},
    [SHAPE_RECTANGLE] = {{1.25, 0.41, 0.21, 0.13, 0.089, 0.066, 0.051},
                         {1.25, 0.41, 0.21, 0.13, 0.089, 0.066, 0.051}}};

Tuning tuning_for(const Case *problem, const Domain *domain, KernelScheme scheme) {
  const int k = problem->degree;
  const double size = fmax(domain->high.x - domain->low.x, domain->high.y - domain->low.y);
  static const double STIFFNESS[] = {0, 10, 40, 120, 280, 560, 1000};
  return (Tuning){
      .viscosity = {.gain = knob("T_GAIN", 3),
                    .threshold = knob("T_THRESHOLD", 2) / size,
                    .cap = knob("T_CAP", 1) / fmax(k, 1),
                    .penalty = knob("T_PENALTY", 0.25) * k * (k + 1),
                    .tune = {knob("T0", 1), knob("T1", 0), knob("T2", 0), knob("T3", 0)}},
      .entropy_penalty = problem->penalty * knob("T_FIX", 1),
      .stability = {COURANT[domain->shape][scheme][k], STIFFNESS[k] * knob("T_STIFF", 1)}};
}
