/* How a scheme computes L. Several schemes may share one engine. */
#ifndef HJDG_SCHEME_ENGINE_H
#define HJDG_SCHEME_ENGINE_H

#include "kernel/kernel.h"
#include "scheme/discretisation.h"

/* The choices that make a scheme out of an engine. */
typedef struct {
  KernelScheme kernel;
  Flux flux;
  Stabiliser stabiliser;
  int degree;
  double penalty;       /* C of the entropy fix */
  double moment;        /* of Feng and Lewis; NAN: automatic */
  double relative_step; /* in the tiled engine, the stable step over that of upwind DG */
  bool limited;         /* a limiter follows each stage */
  bool implicit;        /* the steps are trapezoidal */
} SchemeSettings;

/* What the measures mean for the step. With the three-stage method of order 3 it is stable up to
 * courant / MEASURE_ADVECTION, and the viscous eigenvalues reach -stiffness * MEASURE_VISCOSITY. */
typedef struct {
  double courant, stiffness, lattice_courant;
} Stability;

typedef struct {
  Discretisation on;
  SchemeSettings settings;
  Halo *halo; /* of whole states, on the present mesh */
} EngineSpec;

/* All collective. */
typedef struct {
  Status (*create)(Pool *pool, EngineSpec spec, void **engine, Stability *stability);
  Status (*attach)(Pool *mesh_pool, void *engine);
  Status (*stage)(void *engine, const Stage *stage); /* folds its measures into the meters */
  bool single_rank;      /* rank 0 holds every cell, and a state has one lane */
  double bytes_per_cell; /* beyond what the kernel would need */
} Engine;

/* A kernel that interprets H. `tables` must outlive it. */
Status engine_kernel(Pool *pool, const Equation *equation, const SchemeSettings *settings,
                     const Tables *tables, Kernel *kernel);

#endif
