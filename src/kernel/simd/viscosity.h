/* A viscosity of the size of the cell, where the solution is not resolved. */
#ifndef HJDG_KERNEL_SIMD_VISCOSITY_H
#define HJDG_KERNEL_SIMD_VISCOSITY_H

#include "kernel/simd/sensor.h"

/* How much the velocity differs between the cell's points at one gradient. Where a coefficient
 * jumps inside the cell, the box's samples see each of its values at only a few gradients. */
INLINE Vector velocity_variation(JOB, const Box *gradients, Arguments at_points) {
  if (FORM(coefficients) == 0) return vector_splat(0);
  Vector p[2][POINT_ROOM];
  EACH (axis, 2) {
    const Vector low = gradients->low[axis], high = gradients->high[axis];
    EACH (q, POINTS) p[axis][q] = if_above(high, -low, high, low);
    at_points.value[axis] = p[axis];
  }
  Results results;
  Box velocities = box_empty();
  hamiltonian_run(job, RESULT_BY_PY, POINTS, at_points, &results);
  for (int q = 0; q < POINTS; q++)
    box_include(&velocities, results.value[RESULT_BY_PX][q], results.value[RESULT_BY_PY][q]);
  return 2 * box_radius(&velocities);
}

/* A wall at which no data enter is detached. If any of these velocities would enter there, it must
 * not let phi diffuse in either. */
INLINE void detach_idle_walls(JOB, const Cell *cell, const Box *velocities, Surroundings *around) {
  const Vector zero = vector_splat(0);
  for (int face = 0; face < FACES; face++) {
    if (!cell->lanes->wall[face]) continue;
    const Vector *normal = around->normal[face];
    Vector slowest = zero, notes[RECORD_CHUNK];
    EACH (axis, 2)
      slowest +=
          vector_min(normal[axis] * velocities->low[axis], normal[axis] * velocities->high[axis]);
    records_gather(WALL_NOTES, job->plan->work + RECORD_BLOCK_SIZE,
                   cell_record_offsets(job, cell, face), notes);
    const LaneSet idle = FORM(second_order)
                             ? cell->lanes->outflow[face]
                             : cell->lanes->wall[face] & ~lanes_above(notes[NOTE_FED], zero);
    around->detached[face] |= idle;
    around->held_slope[face] =
        if_lane(idle & lanes_above(zero, slowest), notes[NOTE_GRAZING], around->held_slope[face]);
  }
}

/* The inradius as a tensor, so that a stretched cell diffuses by its own size in each direction.
 * It is the inverse square root of N = sum of m m' over the scaled normals, scaled to be r I on a
 * regular cell. */
INLINE Tensor size_tensor(JOB, const Surroundings *around) {
  const Vector zero = vector_splat(0);
  if (DIMENSION == 1) return (Tensor){{{1 / around->scale[0], zero}, {zero, zero}}};
  Vector xx = zero, xy = zero, yy = zero;
  for (int face = 0; face < FACES; face++) {
    const Vector x = around->scale[face] * around->normal[face][0],
                 y = around->scale[face] * around->normal[face][1];
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  const Vector root = vector_sqrt(positive_part(xx * yy - xy * xy));
  const Vector factor =
      __builtin_sqrt(2.0 / FACES) * vector_inverse(root * vector_sqrt(xx + yy + 2 * root));
  return (Tensor){{{factor * (yy + root), -factor * xy}, {-factor * xy, factor * (xx + root)}}};
}

/* The term of a lane that is not rough is -0, which leaves any number that it is added to as it
 * was. */
INLINE void viscous_term(JOB, const Cell *cell, Roughness *found, Vector term[MODE_ROOM],
                         Maxima *maxima) {
  const Vector zero = vector_splat(0), excess = found->excess;
  const Vector strength = vector_min(job->viscosity.gain * excess / box_size(&found->gradients),
                                     vector_splat(job->viscosity.cap));
  const Vector speed =
      box_radius(&found->velocities) + velocity_variation(job, &found->gradients, found->arguments);
  const Vector viscosity = if_above(excess, zero, strength * speed, zero);
  maxima_note(maxima, MEASURE_VISCOSITY, ALL_LANES,
              viscosity * inverse_inradius(job, cell->geometry));

  detach_idle_walls(job, cell, &found->velocities, &found->around);
  const Tensor size = size_tensor(job, &found->around);
  Gradient lifted;
  lifted_gradient(job, &found->around, &lifted);
  cell_diffusion(job, cell, &found->around, &lifted, &size, job->viscosity.penalty, term);
  for (int i = 0; i < MODES; i++) term[i] = if_above(excess, zero, viscosity * term[i], -zero);
}

/* Runs the sensor on a block beside a rough face. Returns whether it has filled `term`. */
RARE bool stabilise_block(JOB, const Cell *cell, const double *own_traces, Vector term[MODE_ROOM],
                          Maxima *maxima) {
  Roughness found;
  if (!sense_roughness(job, cell, own_traces, &found, maxima) || !job->viscous) return false;
  viscous_term(job, cell, &found, term, maxima);
  return true;
}

#endif
