/* Finds the cells in which the solution is not resolved, from its jumps at their faces. They are
 * suspects for the safeguard, and the only cells that may have viscosity. */
#ifndef HJDG_KERNEL_SIMD_SENSOR_H
#define HJDG_KERNEL_SIMD_SENSOR_H

#include "kernel/simd/diffusion.h"
#include "kernel/simd/measure.h"

/* Whether the stage chooses the cells that may have viscosity in the rest of its step. */
INLINE bool is_watching(JOB) {
  return FORM(scheme) == KERNEL_LDG && job->viscous && job->stage.first;
}

/* Of the threshold. A kink moves less than a cell in a step, and makes ripples ahead of itself. */
static const double WATCHED_PART = 0.25;

/* The faces beside which a cell could be rough. It errs on the safe side, so that which
 * cells share a block has no effect on the result. */
INLINE LaneSet rough_faces(JOB, const Face *face, const FaceJumps *jumps) {
  const double margin = 0.99 * (is_watching(job) ? WATCHED_PART : 1);
  const Vector scale = vector_max(face->geometry[FACE_SCALES], face->geometry[FACE_SCALES + 1]);
  return lanes_above(scale * jumps_roughness(job, jumps, scale),
                     vector_splat(margin * job->sensor.threshold));
}

/* By how much the cell is rougher than a resolved solution could be, in units of gradient. */
INLINE Vector excess_roughness(JOB, const Cell *cell, const Surroundings *around) {
  Vector roughness = vector_splat(0), allowed = vector_splat(0);
  for (int face = 0; face < FACES; face++) {
    roughness += jumps_roughness(job, &around->jumps[face], around->scale[face]);
    allowed += job->sensor.threshold * cell->geometry[CELL_HEIGHTS + face];
  }
  if (is_watching(job))
    job->plan->cell_blocks[cell->block].watched =
        cell->lanes->live & lanes_above(roughness, WATCHED_PART * allowed);
  const LaneSet eligible =
      FORM(scheme) == KERNEL_LDG && job->viscous ? cell->lanes->watched : cell->lanes->live;
  return if_lane(eligible, (roughness - allowed) * (1.0 / FACES), vector_splat(0));
}

/* Holds the cell's gradients and those just outside it. */
INLINE Box surrounding_gradients(JOB, const Surroundings *around, const PointValues *values) {
  Box box = box_empty();
  for (int q = 0; q < POINTS; q++)
    box_include(&box, values->gradient[0][q], values->gradient[1][q]);
  for (int face = 0; face < FACES; face++) {
    const FaceJumps *jumps = &around->jumps[face];
    const Vector *normal = around->normal[face];
    const Vector slope = mul_add(around->scale[face], jumps->jump[0], jumps->slope[1][0]);
    Vector tangent[FACE_ROOM];
    jumps_tangent(job, jumps, around->inverse_length[face], tangent);
    box_include(&box, slope * normal[0] - tangent[0] * normal[1],
                slope * normal[1] + tangent[0] * normal[0]);
  }
  return box;
}

INLINE bool seeks_ripples(JOB) { return job->sensor.corners && job->stage.first; }

/* The faces that are rough beside their own gradient, however small that is; see turning_lanes. */
INLINE LaneSet rippled_faces(JOB, const FaceJumps *jumps, Vector scale, Vector inverse_length,
                             double margin) {
  Vector tangent[FACE_ROOM];
  jumps_tangent(job, jumps, inverse_length, tangent);
  Vector gradient = 0.5 * (vector_abs(jumps->slope[0][0]) + vector_abs(jumps->slope[1][0]));
  if (DIMENSION > 1) gradient += vector_abs(tangent[0]);
  return lanes_above(jumps_roughness(job, jumps, scale),
                     margin * (job->sensor.turning * gradient + job->sensor.least_gradient));
}

/* Those beside which a cell could be suspect for its ripples. It errs on the safe side. */
INLINE LaneSet faces_to_sense(JOB, const Face *face, const FaceJumps *jumps) {
  if (!seeks_ripples(job)) return 0;
  const Vector scale = vector_max(face->geometry[FACE_SCALES], face->geometry[FACE_SCALES + 1]);
  return rippled_faces(job, jumps, scale, face->geometry[FACE_INVERSE_LENGTH], 0.99);
}

/* Where H jumps, a ripple cannot be told from the kink that belongs there. */
INLINE LaneSet rippled_cells(JOB, const Cell *cell, const Surroundings *around) {
  LaneSet rippled = 0;
  for (int face = 0; face < FACES; face++)
    rippled |= (cell->lanes->detached[face] & ~cell->lanes->wall[face] & ~cell->lanes->cut[face]) |
               rippled_faces(job, &around->jumps[face], around->scale[face],
                             around->inverse_length[face], 1);
  return rippled & cell->lanes->live;
}

typedef struct {
  Surroundings around;
  PointValues values;
  Arguments arguments;
  Box gradients, velocities;
  Vector excess; /* of roughness; the lanes in which it is positive are rough */
} Roughness;

/* Returns whether any lane is rough. If none is, `found` may be left incomplete. */
INLINE bool sense_roughness(JOB, const Cell *cell, const double *own_traces, Roughness *found,
                            Maxima *maxima) {
  const Vector zero = vector_splat(0);
  surroundings_gather(job, cell, own_traces, &found->around);
  found->excess = excess_roughness(job, cell, &found->around);
  const LaneSet rippled = seeks_ripples(job) ? rippled_cells(job, cell, &found->around) : 0;
  if (!any_above(found->excess, zero) && !rippled) return false;

  found->arguments =
      cell_arguments(job, cell, &found->around.gradient, SLOPE_MODES, &found->values);
  found->gradients = surrounding_gradients(job, &found->around, &found->values);
  found->excess -= job->sensor.allowance * box_radius(&found->gradients);
  const LaneSet rough = lanes_above(found->excess, zero);
  if (!rough && !rippled) return false;

  /* A nonconvex H can be fastest between the two sides of a kink, so the whole box is sampled. */
  found->velocities = box_velocities(job, &found->gradients, found->arguments);
  const Vector advection = box_size(&found->velocities) * inverse_width(job, cell->geometry);
  if (job->stage.measure) maxima_note(maxima, MEASURE_ADVECTION, rough, advection);
  mark_suspects(job, cell, rough | rippled, advection, maxima);
  return rough;
}

#endif
