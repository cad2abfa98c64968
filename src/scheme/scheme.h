/* The table of schemes, and the parts of an operator that a scheme works with. */
#ifndef HJDG_SCHEME_SCHEME_H
#define HJDG_SCHEME_SCHEME_H

#include "element/element.h"
#include "kernel/kernel.h"
#include "scheme/limiter/limiter.h"
#include "scheme/operator.h"

#define ONE_OF(choice) (1U << (choice))

/* How a scheme computes. Several schemes may share one engine. */
typedef struct {
  /* Collective. Sets op->engine and op->stability; the space, element and halo are ready. */
  Status (*create)(Pool *pool, Operator *op);
  /* Collective. Folds its measures into op->report, and adds to op->times. */
  Status (*stage)(Operator *op, const Stage *stage);
  bool single_rank;      /* rank 0 holds every cell, and a state has one lane */
  double bytes_per_cell; /* beyond what the kernel would need */
} Engine;

typedef struct {
  const char *name;
  const Engine *engine;
  KernelScheme kernel;
  unsigned shapes, fluxes, stabilisers; /* those supported, as sums of ONE_OF */
  int lowest_degree, highest_degree;
  double relative_step;   /* in the tiled engine, the stable step over that of upwind DG */
  bool staggered;         /* a cell stores a second solution after phi's modes */
  bool unconstrained;     /* phi cannot be changed or frozen cell by cell */
  LimiterCreate *limiter; /* if not NULL, its own for the stabilisers auto and minmod */
  /* Collective. If not NULL, replaces the L2 projection of the initial data. */
  Status (*start)(Operator *op, double *state);
} Scheme;

/* The case's scheme, if it supports the rest of the case on this shape. */
Status scheme_find(const Case *problem, Shape shape, const Scheme **scheme);

Status scheme_kernel(Pool *pool, const Scheme *scheme, const Case *problem, const Tables *tables,
                     Kernel *kernel);

/* Gives NULL if the case needs no limiter. */
LimiterCreate *scheme_limiter(const Scheme *scheme, const Case *problem);

struct Operator {
  OperatorSpec spec;
  const Scheme *scheme;
  Element element;
  Space space;
  Halo halo; /* of whole states */
  void *engine;
  Limiter *limiter;
  struct Obstacle *obstacle;
  struct Safeguard *safeguard;
  LaneSet *troubled_lanes;
  struct Band *band;
  Kept kept;
  Plan *plan; /* with `boundary`, set by an engine on which a narrow band can run */
  struct Boundary *boundary;
  BlockList active;
  double *backward; /* by cell, its MEASURE_BACKWARD in this step; NULL for first order */
  bool compiled, steep;
  bool sensed, guarded; /* whether the kernel looks for rough cells, and a safeguard checks any */
  Stability stability;
  double initial_slope; /* for a band; else 0, as for a flat start */
  double scales[SCALES];
  KernelReport report;
  OperatorTimes times;
};

/* Adds an array of zeros, [cell][width], to those that the operator keeps. */
Status operator_keep(Pool *pool, Operator *op, const char *name, int width, double **values);

#endif
