/* The medium that a front moves through: H(p) from place to place, and the obstacle.
 *
 * H must be convex and homogeneous of degree one. It is then the support function of the set of
 * velocities at a place, and a few numbers, its coefficients, describe that set. */
#ifndef HJDG_ARRIVAL_MEDIUM_MEDIUM_H
#define HJDG_ARRIVAL_MEDIUM_MEDIUM_H

#include "arrival/medium/form.h"
#include "space/sampler.h"

enum { MAX_COEFFICIENTS = 32, MEDIUM_BATCH = 64 };

/* Coefficient 0 is 0 in a barrier, and positive elsewhere. For an isotropic form it is the speed,
 * and the only one. An elliptic H is |S p| + wind . p, with S symmetric, so that its coefficients
 * are proportional to the speeds. For a general form, the mean of H along the axes is followed by
 * the parts of H that are free of p. */
enum { S_XX, S_XY, S_YY, WIND_X, WIND_Y, ELLIPTIC_COEFFICIENTS };

typedef struct {
  ExprGraph *graph;
  const Fields *fields;
  Expr hamiltonian, obstacle; /* the second may be EXPR_NONE */
  int dimension;
  bool stepped; /* the times come from stepping: H may depend on t, and close some directions */
  const char *place, *demand; /* for messages: the key that needs it; what it needs, and a remedy */
} MediumSettings;

typedef struct {
  Form form;
  int width; /* coefficients */
  MediumSettings settings;
  bool proven;             /* to be homogeneous, and convex if its coefficients are positive */
  ExprList parts;          /* of H that are free of p */
  Sampler *sampler;        /* those parts, then the obstacle */
  Program value, velocity; /* H, and its gradient in p, of px, py and the parts */
  bool changes;            /* with t */
} Medium;

/* Whether paths must sample it as they go, since it changes or may close some directions. */
static inline bool medium_is_fleeting(const Medium *medium) {
  return medium->changes || (medium->settings.stepped && medium->form == FORM_GENERAL);
}

Status medium_create(Pool *pool, MediumSettings settings, Medium *medium);

/* Fills `coefficients[place][width]` from `parts[part][place]`, for up to MEDIUM_BATCH places. A
 * place where H is plainly not fit becomes a barrier. */
void medium_describe(const Medium *medium, size_t count, const double *const *parts,
                     double *coefficients);

typedef struct {
  size_t count;
  const Point *points;
  const Label *regions;
  double time;
} Places;

/* The same from the formulas, with the obstacle, for any number of places. */
void medium_sample(const Medium *medium, Places places, double *coefficients);

/* Examines H in full at one place, and fails if it is not fit there, outside the obstacle. */
Status medium_verify(const Medium *medium, Point at, Label region);

/* H at one place, for up to MEDIUM_BATCH gradients. */
void medium_hamiltonian(const Medium *medium, const double *coefficients, int count,
                        const Point *gradients, double *values);

#endif
