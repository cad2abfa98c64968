/* What arrival times and optimal paths take from a case: its medium, and where its fronts start. */
#ifndef HJDG_SOLVER_SCENE_H
#define HJDG_SOLVER_SCENE_H

#include "arrival/time_field.h"

typedef struct {
  Medium medium;
  Origins origins;
  Mosaic mosaic;
  TimeField field; /* without times */
} Scene;

/* Of the march, unless `adapt` asks for less. It falls with the degree, as a polynomial is kept
 * only where it agrees with the march. */
double scene_tolerance(int degree);

/* Collective. In an evolution H may close some directions to travel. An H that is not fit is
 * refused in the name of `solve` or, in an evolution, of `output.paths`. */
Status scene_create(Pool *pool, const Case *problem, const Domain *domain, const Fields *fields,
                    double tolerance, Scene *scene);

#endif
