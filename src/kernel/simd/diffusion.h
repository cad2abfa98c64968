/* div(T grad phi) for a tensor T that is constant in the cell, by interior penalty: it needs the
 * face neighbours only. Loops stay rolled, since few blocks come here. */
#ifndef HJDG_KERNEL_SIMD_DIFFUSION_H
#define HJDG_KERNEL_SIMD_DIFFUSION_H

#include "kernel/simd/face.h"

typedef struct {
  Vector row[2][2];
} Tensor;

/* A cell with all of its jumps, each running with the cell. */
typedef struct {
  Gradient gradient;
  FaceJumps jumps[MAX_FACES];
  Vector normal[MAX_FACES][2]; /* of unit length */
  Vector scale[MAX_FACES], inverse_length[MAX_FACES];
  LaneSet detached[MAX_FACES];
  Vector held_slope[MAX_FACES]; /* at a detached face: the cell's mean slope, or that of a mirror */
} Surroundings;

/* Where H jumps, a kink or a jump belongs to the solution and is left out. If phi has torn there,
 * nothing holds its value, and the face acts as a mirror. */
INLINE void surroundings_gather(JOB, const Cell *cell, const double *own_traces,
                                Surroundings *around) {
  const Vector *map = cell->geometry + CELL_GRADIENTS;
  const Vector inverse_measure = (map[0] * map[3] - map[1] * map[2]) * (1 / TABLES.measure);
  int32_t own_offsets[LANES];
  for (int lane = 0; lane < LANES; lane++) own_offsets[lane] = lane * RECORD_CHUNK;
  cell_gradient(job, cell->modes, cell->geometry, &around->gradient);
  const Vector mean_gradient[2] = {around->gradient.axis[0][0], around->gradient.axis[1][0]};
  for (int face = 0; face < FACES; face++) {
    const Vector height = cell->geometry[CELL_HEIGHTS + face];
    FaceJumps *jumps = &around->jumps[face];
    Trace inner, outer;
    records_gather(TRACE_VALUES, own_traces + face * TRACE_BLOCK_SIZE, own_offsets, inner.value);
    records_gather(TRACE_VALUES, job->plan->work, cell_across_offsets(job, cell, face),
                   outer.value);
    jumps_between(job, &inner, &outer, jumps);
    const LaneSet apart = cell->lanes->detached[face] & ~cell->lanes->outflow[face];
    const LaneSet torn = FORM(second_order) ? 0
                                            : apart & ~cell->lanes->cut[face] &
                                                  lanes_above(vector_abs(jumps->jump[0]),
                                                              height * job->gradient_scale);
    EACH (m, FACE_MODES) {
      jumps->jump[m] = if_lane(FORM(second_order) ? 0 : apart, vector_splat(0), jumps->jump[m]);
      jumps->mean[m] = if_lane(apart, inner.value[m], jumps->mean[m]);
    }
    EACH (m, FACE_SLOPE_MODES)
      jumps->slope[1][m] = if_lane(apart, if_lane(torn, -jumps->slope[0][m], jumps->slope[0][m]),
                                   jumps->slope[1][m]);
    scaled_normal(job, cell->geometry, face, around->normal[face]);
    EACH (axis, 2) around->normal[face][axis] *= height;
    around->detached[face] = cell->lanes->detached[face];
    around->held_slope[face] =
        if_lane(torn, vector_splat(0), dot(around->normal[face], mean_gradient));
    around->scale[face] = face_scale(job, cell->geometry, face);
    around->inverse_length[face] = height * inverse_measure;
  }
}

/* The gradient with half of each jump lifted into it; its slope modes only. */
INLINE void lifted_gradient(JOB, const Surroundings *around, Gradient *lifted) {
  EACH (axis, 2) {
    EACH (i, PADDED(SLOPE_MODES))
      lifted->axis[axis][i] = i < SLOPE_MODES ? around->gradient.axis[axis][i] : vector_splat(0);
  }
  for (int face = 0; face < FACES; face++) {
    Vector lift[MODE_ROOM];
    multiply_looped(&TABLES.lift[face], SLOPE_MODES, FACE_MODES, around->jumps[face].jump, false,
                    lift);
    EACH (axis, 2) {
      const Vector weight = 0.5 * around->scale[face] * around->normal[face][axis];
      EACH (i, SLOPE_MODES) lifted->axis[axis][i] = mul_add(weight, lift[i], lifted->axis[axis][i]);
    }
  }
}

/* The face modes of n . T grad phi, times |face| / |cell|. On a detached face the cell's mean
 * gradient stands in: its own trace would feed the higher modes, and zero would bend a plane. At a
 * mirror only the part along the face does. */
INLINE void diffusive_flux(JOB, const Surroundings *around, const Tensor *tensor, double penalty,
                           int face, Vector flux[FACE_ROOM]) {
  const FaceJumps *jumps = &around->jumps[face];
  const Vector *normal = around->normal[face], along[2] = {-normal[1], normal[0]};
  const Vector conormal[2] = {dot(tensor->row[0], normal), dot(tensor->row[1], normal)};
  const Vector by_slope = dot(conormal, normal), by_tangent = dot(conormal, along);
  const Vector mean_gradient[2] = {around->gradient.axis[0][0], around->gradient.axis[1][0]};
  const Vector stand_in =
      by_slope * around->held_slope[face] + by_tangent * dot(along, mean_gradient);
  Vector tangent[FACE_ROOM];
  jumps_tangent(job, jumps, around->inverse_length[face], tangent);
  EACH (m, FACE_MODES) {
    Vector smooth = vector_splat(0);
    if (m < FACE_SLOPE_MODES)
      smooth = by_slope * 0.5 * (jumps->slope[0][m] + jumps->slope[1][m]) + by_tangent * tangent[m];
    smooth = if_lane(around->detached[face], m == 0 ? stand_in : vector_splat(0), smooth);
    flux[m] = around->scale[face] *
              mul_add(penalty * around->scale[face] * by_slope, jumps->jump[m], smooth);
  }
}

/* Fills `modes`, given the lifted gradient. The jumps are penalised by `penalty` |face| / |cell|.
 */
INLINE void cell_diffusion(JOB, const Cell *cell, const Surroundings *around,
                           const Gradient *lifted, const Tensor *tensor, double penalty,
                           Vector modes[MODE_ROOM]) {
  for (int axis = 0; axis < 2; axis++) {
    const Vector *reference = cell->geometry + CELL_GRADIENTS + 2 * axis;
    const Vector weight[2] = {-dot(tensor->row[0], reference), -dot(tensor->row[1], reference)};
    Vector flow[MODE_ROOM];
    EACH (i, SLOPE_MODES)
      flow[i] = mul_add(weight[0], lifted->axis[0][i], weight[1] * lifted->axis[1][i]);
    multiply_looped(&TABLES.derivative_transposed[axis], MODES, SLOPE_MODES, flow, axis > 0, modes);
  }
  for (int face = 0; face < FACES; face++) {
    Vector flux[FACE_ROOM];
    diffusive_flux(job, around, tensor, penalty, face, flux);
    multiply_looped(&TABLES.lift[face], MODES, FACE_MODES, flux, true, modes);
  }
}

#endif
