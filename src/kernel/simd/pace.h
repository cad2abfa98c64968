/* How fast each cell can be crossed, whatever phi is: what its time step is chosen by. */
#ifndef HJDG_KERNEL_SIMD_PACE_H
#define HJDG_KERNEL_SIMD_PACE_H

#include "kernel/simd/measure.h"

/* Of the gradient. They avoid the axes, along which an H with abs or max has no one velocity. */
enum { PACE_DIRECTIONS = 6 };
static const double PACE_GRADIENTS[PACE_DIRECTIONS][2] = {
    {0.96, 0.28}, {-0.96, -0.28}, {0.28, 0.96}, {-0.28, -0.96}, {-0.6, 0.8}, {0.6, -0.8}};

INLINE Vector fastest_speed(JOB, LocalIndex block) {
  const int count = FORM(coefficients) > 0 ? POINTS : 1;
  Vector p[2][POINT_ROOM], phi[POINT_ROOM], speed = vector_splat(0);
  const Arguments arguments = {
      {p[0], p[1], phi},
      block_values(job->plan->cell_coefficients, block, FORM(coefficients) * POINTS)};
  for (int direction = 0; direction < PACE_DIRECTIONS; direction++) {
    EACH (q, count) {
      EACH (axis, 2)
        p[axis][q] = vector_splat(axis < DIMENSION ? PACE_GRADIENTS[direction][axis] : 0);
      phi[q] = vector_splat(0);
    }
    Results results;
    hamiltonian_run(job, RESULT_BY_PY, count, arguments, &results);
    speed = vector_max(
        largest_length(count, results.value[RESULT_BY_PX], results.value[RESULT_BY_PY]), speed);
  }
  return speed;
}

RARE void measure_paces(JOB) {
  Vector *speeds = (Vector *)job->paces.speed, *widths = (Vector *)job->paces.inverse_width;
  for (LocalIndex block = 0; block * LANES < job->plan->owned; block++) {
    speeds[block] = block == 0 || FORM(coefficients) > 0 ? fastest_speed(job, block) : speeds[0];
    widths[block] = inverse_width(job, block_values(job->plan->cell_geometry, block, CELL_VALUES));
  }
}

#endif
