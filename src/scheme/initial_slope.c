#include "scheme/initial_slope.h"

#include "parallel/agree.h"
#include "space/mode_bounds.h"
#include "space/projection.h"

#include <math.h>

enum { ELSEWHERE, AT_FRONT, PLACES };

Status find_initial_slope(Discretisation on, double *slope) {
  *slope = 1;
  if (on.equation->starts_as_distance) return STATUS_OK;
  SCRATCH(scratch);
  const Space *space = on.space;
  const ModeBounds bounds = mode_bounds_create(space);
  Projection initial;
  TRY_ALL(space->domain->comm,
          projection_create(&scratch, on.fields, space, on.equation->initial, &initial));
  double steepest[PLACES] = {0};
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    double phi[MAX_MODES];
    if (!projection_in_cell(&initial, 0, cell, phi)) continue; /* the start will report it */
    const int place = mode_bounds_may_vanish(&bounds, phi, 1) ? AT_FRONT : ELSEWHERE;
    steepest[place] = fmax(steepest[place], mode_bounds_slope(&bounds, cell, phi, 1));
  }
  MPI_Allreduce(MPI_IN_PLACE, steepest, PLACES, MPI_DOUBLE, MPI_MAX, space->domain->comm);
  if (steepest[AT_FRONT] > 0)
    *slope = steepest[AT_FRONT];
  else if (!on.equation->has_sources)
    *slope = steepest[ELSEWHERE];
  return STATUS_OK;
}
