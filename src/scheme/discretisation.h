/* What the parts of a scheme stand on, and what they report to.
 *
 * A part is made in two calls. `create` runs once, on the first mesh, and makes what holds on any
 * mesh. `attach` runs on that mesh and on each later one, and allocates from the mesh's pool. */
#ifndef HJDG_SCHEME_DISCRETISATION_H
#define HJDG_SCHEME_DISCRETISATION_H

#include "case/equation.h"
#include "element/element.h"
#include "space/fields.h"
#include "space/step.h"

/* What L takes from the last step, besides the state: the largest sizes on any rank. */
typedef struct {
  double gradient, speed[2];
} Scales;

/* This rank's seconds so far. */
typedef struct {
  double cells, faces, halo_wait, reductions;
} WorkTimes;

/* What passes between the parts and the control of the step. */
typedef struct {
  Scales scales;
  KernelReport report; /* this rank's largest measures in the step under way */
  double *backward;    /* by cell, its MEASURE_BACKWARD in that step; NULL for first order */
  WorkTimes times;
} Meters;

/* These addresses hold for the whole run. The space describes the present mesh. */
typedef struct {
  const Equation *equation;
  const Element *element;
  const Space *space;
  const Fields *fields;
  Meters *meters;
} Discretisation;

/* Whether H diffuses backwards somewhere, by more than round-off. */
static inline bool diffuses_backwards(const double largest[MEASURES]) {
  return largest[MEASURE_BACKWARD] > 1e-8 * largest[MEASURE_DIFFUSION];
}

#endif
