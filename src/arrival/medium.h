/* The medium that a front moves through: H(p) from place to place, and the obstacle.
 *
 * H must be convex and homogeneous of degree one. It is then the support function of the set of
 * velocities at a place, and a few numbers, its coefficients, describe that set. */
#ifndef HJDG_ARRIVAL_MEDIUM_H
#define HJDG_ARRIVAL_MEDIUM_H

#include "arrival/form.h"
#include "space/sampler.h"

enum { MAX_COEFFICIENTS = 32 };

/* Coefficient 0 is 0 in a barrier, and positive elsewhere. For an isotropic form it is the speed,
 * and the only one. For a general form, the parts of H that are free of p follow it. */
enum { A_XX, A_XY, A_YY, WIND_X, WIND_Y, ELLIPTIC_COEFFICIENTS };

typedef struct {
  ExprGraph *graph;
  const Fields *fields;
  Expr hamiltonian, obstacle; /* the second may be EXPR_NONE */
  int dimension;
  bool stepped; /* the times come from stepping: H may depend on t, and close some directions */
} MediumSettings;

typedef struct {
  Form form;
  int width; /* coefficients */
  MediumSettings settings;
  bool proven;             /* to be homogeneous, and convex if its coefficients are positive */
  int parts;               /* of H that are free of p */
  Sampler *sampler;        /* those parts, then the obstacle */
  Program value, velocity; /* H, and its gradient in p, of px, py and the parts */
  bool changes;            /* with t */
  double time;             /* at which it is sampled */
} Medium;

/* The message of a failure names what is wrong with H, but neither its place nor a remedy. */
Status medium_create(Pool *pool, MediumSettings settings, Medium *medium);

typedef struct {
  size_t count;
  const Point *points;
  const Label *regions;
} Places;

/* How easily a place is passed. */
typedef struct {
  double speed;     /* the mean of H along the axes; 0 in a barrier */
  double clearance; /* minus the formula of the obstacle */
} Passage;

/* Fills `coefficients[place][width]`. Fails where H is not fit, outside the obstacle. */
Status medium_sample(const Medium *medium, Places places, double *coefficients, Passage *passages);

/* These two are for places that may lie on the border of a valid region. They examine H less, and
 * take a place where it is not fit for a barrier. */
void medium_sample_leniently(const Medium *medium, Places places, double *coefficients);
void medium_probe(const Medium *medium, Places places, Passage *passages);

#endif
