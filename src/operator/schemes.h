/* The table of schemes, and what each of them supports. */
#ifndef HJDG_OPERATOR_SCHEMES_H
#define HJDG_OPERATOR_SCHEMES_H

#include "scheme/engine.h"
#include "scheme/limiter/limiter.h"

#define ONE_OF(choice) (1U << (choice))

typedef struct {
  const char *name;
  const Engine *engine;
  KernelScheme kernel;
  unsigned shapes, fluxes, stabilisers; /* those supported, as sums of ONE_OF */
  int lowest_degree, highest_degree;
  double relative_step;   /* as in SchemeSettings */
  bool staggered;         /* a cell stores a second solution after phi's modes */
  bool unconstrained;     /* phi cannot be changed or frozen cell by cell */
  LimiterCreate *limiter; /* if not NULL, its own for the stabilisers auto and minmod */
  /* Collective. If not NULL, replaces the L2 projection of the initial data. */
  Status (*start)(Discretisation on, double *state);
} Scheme;

/* The case's scheme, if it supports the rest of the case on this shape. */
Status scheme_find(const Case *problem, Shape shape, const Scheme **scheme);

SchemeSettings scheme_settings(const Scheme *scheme, const Case *problem);

/* Gives NULL if the case needs no limiter. */
LimiterCreate *scheme_limiter(const Scheme *scheme, const Case *problem);

#endif
