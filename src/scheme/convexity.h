/* Finds out, by trying, whether H is convex or concave in the gradient. */
#ifndef HJDG_SCHEME_CONVEXITY_H
#define HJDG_SCHEME_CONVEXITY_H

#include "kernel/kernel.h"
#include "scheme/tiled/coefficients.h"

typedef struct {
  bool up, down;
} Bends;

/* The ways in which H bends at this rank's trial places. The places of all ranks
 * together do not depend on the partition. */
Status probe_convexity(Kernel *kernel, Coefficients *coefficients, double end_time, Bends *bends);

/* Collective. Joins the findings of all ranks. */
void bends_gather(MPI_Comm comm, Bends *bends);

#endif
