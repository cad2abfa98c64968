/* Lays a rank's mesh out for the kernel. */
#ifndef HJDG_SCHEME_PLAN_H
#define HJDG_SCHEME_PLAN_H

#include "scheme/boundary.h"
#include "scheme/tiled/coefficients.h"

typedef struct {
  const Space *space;
  const Element *element;
  KernelScheme scheme;
  Coefficients *coefficients;
  Boundary *boundary; /* its walls get attached to the plan */
} PlanSpec;

/* The tiles, with those that need no ghost first: they can run while the ghosts travel. */
typedef struct {
  LocalIndex *tiles;
  LocalIndex count, inner_count;
} Schedule;

Status plan_create(Pool *pool, PlanSpec spec, Plan *plan, Schedule *schedule);

/* An estimate, for a mesh that is not there yet. */
double plan_bytes_per_cell(const Tables *tables, int coefficients);

#endif
