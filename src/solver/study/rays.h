/* The characteristics of a first-order equation, followed in batches:
 *   x' = dH/dp,   p' = -dH/dx - p dH/dphi,   phi' = p . dH/dp - H. */
#ifndef HJDG_SOLVER_RAYS_H
#define HJDG_SOLVER_RAYS_H

#include "case/case.h"
#include "space/fields.h"

enum { RAY_X, RAY_Y, RAY_PX, RAY_PY, RAY_PHI, RAY_VALUES };
enum { RAY_BATCH = 96 };

typedef struct {
  int count;
  double value[RAY_VALUES][RAY_BATCH];
} Rays;

typedef struct {
  struct Sampler *hamiltonian, *initial; /* with their derivatives */
  const Domain *domain;
  bool periodic[2]; /* formulas are read within the mesh's bounding box; rays are not wrapped */
  bool straight;    /* H depends on the gradient alone */
  double extent;    /* the size of the mesh */
  int steps;        /* of every trace */
} Tracer;

/* The case's H and initial data must use no field. */
Status tracer_create(Pool *pool, const Case *problem, const Fields *fields, const Domain *domain,
                     Tracer *tracer);

static inline Point ray_place(const Rays *rays, int ray) {
  return (Point){rays->value[RAY_X][ray], rays->value[RAY_Y][ray]};
}

/* Starts a ray from the initial data at each of `feet`. */
void rays_launch(const Tracer *tracer, int count, const Point *feet, Rays *rays);

/* The derivative of every value in time. */
void rays_rate(const Tracer *tracer, double time, const Rays *rays, Rays *rate);

/* One step, forwards or backwards. */
void rays_step(const Tracer *tracer, double time, double step, Rays *rays);

void rays_trace(const Tracer *tracer, double from, double to, Rays *rays);

/* The distance between two feet from which a derivative by the foot is taken. */
double tracer_offset(const Tracer *tracer);

#endif
