/* What the trials of a survey share. */
#ifndef HJDG_SOLVER_TRIAL_H
#define HJDG_SOLVER_TRIAL_H

#include "solver/study/rays.h"
#include "space/cell_map.h"

#include <math.h>

#define ROUND_OFF 1e-9

typedef struct {
  Tracer *tracer;
  double end;
} Survey;

/* Tries the characteristics at some faces. Returns false if they fail. */
typedef bool Trial(const Survey *survey, int count, const Side *faces);

Trial rays_leave_no_jump;

static inline double size_of(Point vector) { return fabs(vector.x) + fabs(vector.y); }

static inline double slope_of(const Rays *rays, int ray) {
  return fabs(rays->value[RAY_PX][ray]) + fabs(rays->value[RAY_PY][ray]);
}

#endif
