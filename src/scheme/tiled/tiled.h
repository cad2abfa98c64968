/* The engine of the schemes that run on the SIMD kernel. */
#ifndef HJDG_SCHEME_TILED_H
#define HJDG_SCHEME_TILED_H

#include "kernel/check.h"
#include "scheme/engine.h"
#include "scheme/tiled/plan.h"
#include "scheme/tiled/traits.h"

extern const Engine TILED_ENGINE;

typedef struct Tiled {
  EngineSpec spec;
  Kernel kernel;
  Coefficients coefficients;
  Traits traits;
  bool sensed, guarded; /* whether the kernel looks for rough cells, and a safeguard checks any */

  /* On the present mesh. */
  Plan plan;
  Schedule schedule;
  Boundary *boundary;
  bool steep; /* set by the safeguard: whether a coefficient outruns the polynomials anywhere */
} Tiled;

/* Whether a nonlinear H has no viscosity, and so cannot do without the safeguard. */
bool tiled_relies_on_filter(const Tiled *tiled);

/* Runs the kernel on a patch, with H at `time`. Fills in what `check` needs to know of H. */
void tiled_check(Tiled *tiled, double time, Check *check);

/* With H at t = 0. */
void tiled_measure_paces(Tiled *tiled, Paces paces);

#endif
