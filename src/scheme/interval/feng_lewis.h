/* The engine of second-order equations on an interval: X. Feng and T. Lewis, J. Sci. Comput. 59
 * (2014). scheme/interval/line.h has the discrete equation. */
#ifndef HJDG_SCHEME_FENG_LEWIS_H
#define HJDG_SCHEME_FENG_LEWIS_H

#include "scheme/engine.h"
#include "scheme/interval/line.h"

extern const Engine FENG_LEWIS_ENGINE;

typedef struct FengLewis {
  EngineSpec spec;
  Line line; /* on the present mesh */
} FengLewis;

/* Collective. Fills `matrix` with dL/dphi. */
Status feng_lewis_jacobian(FengLewis *engine, double time, const double *state, Mat matrix);

/* Draws the end cells towards the boundary data, as the paper does after each explicit step. */
void feng_lewis_project(FengLewis *engine, double time, double *state);

#endif
