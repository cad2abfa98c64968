/* Finds out, by trying, whether H is convex or concave in the gradient. */
#ifndef HJDG_SCHEME_CONVEXITY_H
#define HJDG_SCHEME_CONVEXITY_H

#include "kernel/kernel.h"
#include "scheme/tiled/coefficients.h"

/* Sets `*nonconvex` if, at one of this rank's trial places, H bends both ways. The places of all
 * ranks together do not depend on the partition. */
Status probe_convexity(Kernel *kernel, Coefficients *coefficients, double end_time,
                       bool *nonconvex);

#endif
