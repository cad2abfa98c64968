/* The stabiliser: a viscosity of the size of the cell, where the solution is not resolved. */
#ifndef HJDG_KERNEL_SIMD_VISCOSITY_H
#define HJDG_KERNEL_SIMD_VISCOSITY_H

#include "kernel/simd/diffusion.h"
#include "kernel/simd/measure.h"

/* Whether the stage chooses the cells that may have viscosity in the rest of its step. */
INLINE bool is_watching(JOB) { return FORM(scheme) == KERNEL_LDG && job->stage.first; }

/* Of the threshold. A kink moves less than a cell in a step, and makes ripples ahead of itself. */
static const double WATCHED_PART = 0.25;

/* The faces beside which a cell could have viscosity. It errs on the safe side, so that which
 * cells share a block has no effect on the result. */
INLINE LaneSet rough_faces(JOB, const Face *face, const Seam *seam) {
  const double margin = 0.99 * (is_watching(job) ? WATCHED_PART : 1);
  const Vector scale = vector_max(face->geometry[FACE_SCALES], face->geometry[FACE_SCALES + 1]);
  return lanes_above(scale * seam_roughness(job, seam, scale),
                     vector_splat(margin * job->viscosity.threshold));
}

/* By how much the cell is rougher than a resolved solution could be, in units of gradient. */
INLINE Vector excess_roughness(JOB, const Cell *cell, const Surroundings *around) {
  Vector roughness = vector_splat(0), allowed = vector_splat(0);
  for (int face = 0; face < FACES; face++) {
    roughness += seam_roughness(job, &around->seam[face], around->scale[face]);
    allowed += job->viscosity.threshold * cell->geometry[CELL_HEIGHTS + face];
  }
  if (is_watching(job))
    job->plan->cell_blocks[cell->block].watched =
        cell->lanes->live & lanes_above(roughness, WATCHED_PART * allowed);
  const LaneSet eligible = FORM(scheme) == KERNEL_LDG ? cell->lanes->watched : cell->lanes->live;
  return if_lane(eligible, (roughness - allowed) * (1.0 / FACES), vector_splat(0));
}

/* Holds the cell's gradients and those just outside it. */
INLINE Box surrounding_gradients(JOB, const Surroundings *around, const PointValues *values) {
  Box box = box_empty();
  for (int q = 0; q < POINTS; q++)
    box_include(&box, values->gradient[0][q], values->gradient[1][q]);
  for (int face = 0; face < FACES; face++) {
    const Seam *seam = &around->seam[face];
    const Vector *normal = around->normal[face];
    const Vector slope = mul_add(around->scale[face], seam->jump[0], seam->slope[1][0]);
    Vector tangent[FACE_ROOM];
    seam_tangent(job, seam, around->inverse_length[face], tangent);
    box_include(&box, slope * normal[0] - tangent[0] * normal[1],
                slope * normal[1] + tangent[0] * normal[0]);
  }
  return box;
}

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

/* The whole viscosity returns during the second crossing of a contact. */
INLINE Vector share_at_obstacle(JOB, const Cell *cell) {
  const Vector whole = vector_splat(1);
  if (!job->contact) return whole;
  const Vector age = *block_values(job->contact, cell->block, 1);
  const double least = job->viscosity.in_contact;
  return if_above(age, vector_splat(0),
                  vector_min(least + (1 - least) * positive_part(age - 1), whole), whole);
}

/* Fills `term` and returns true if any lane has viscosity; the term of the others is -0, which
 * leaves any number that it is added to as it was. */
RARE bool viscous_term(JOB, const Cell *cell, const double *own_traces, Vector term[MODE_ROOM],
                       Gauge *gauge) {
  const Vector zero = vector_splat(0);
  Surroundings around;
  surroundings_gather(job, cell, own_traces, &around);
  Vector excess = excess_roughness(job, cell, &around);
  if (!any_above(excess, zero)) return false;

  /* A nonconvex H can be fastest between the two sides of a kink, so the whole box is sampled. */
  PointValues values;
  const Arguments arguments = cell_arguments(job, cell, &around.gradient, SLOPE_MODES, &values);
  const Box gradients = surrounding_gradients(job, &around, &values);
  excess -= job->viscosity.allowance * box_radius(&gradients);
  if (!any_above(excess, zero)) return false;
  const Box velocities = box_velocities(job, &gradients, arguments);
  const Vector strength =
      share_at_obstacle(job, cell) * vector_min(job->viscosity.gain * excess / box_size(&gradients),
                                                vector_splat(job->viscosity.cap));
  const Vector speed = box_radius(&velocities) + velocity_variation(job, &gradients, arguments);
  const Vector viscosity = if_above(excess, zero, strength * speed, zero);
  const Vector per_length = inverse_inradius(job, cell->geometry);
  gauge_note(gauge, MEASURE_VISCOSITY, ALL_LANES, viscosity * per_length);
  if (job->stage.measure)
    gauge_note(
        gauge, MEASURE_ADVECTION, ALL_LANES,
        if_above(excess, zero, box_size(&velocities) * inverse_width(job, cell->geometry), zero));

  detach_idle_walls(job, cell, &velocities, &around);
  const Tensor size = size_tensor(job, &around);
  cell_diffusion(job, cell, &around, &size, job->viscosity.penalty, term);
  for (int i = 0; i < MODES; i++) term[i] = if_above(excess, zero, viscosity * term[i], -zero);
  return true;
}

#endif
