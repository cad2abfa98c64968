/* The scheme of Hu and Shu in the form of Li and Shu: grad phi obeys a conservation law with the
 * flux G = mean(H) n - speed [grad phi] / 2, tested with gradients. The mean of phi follows H. */
#ifndef HJDG_KERNEL_SIMD_HU_SHU_H
#define HJDG_KERNEL_SIMD_HU_SHU_H

#include "kernel/simd/records.h"

/* A nonconvex H can be fastest between the two sides, so so many gradients are tried. */
enum { CHORD_SAMPLES = 5 };

/* At the face's points. */
typedef struct {
  Vector jump[FACE_ROOM], gradient_jump[2][FACE_ROOM];
  NormalHamiltonian side[2];
  Vector top_speed[FACE_ROOM];
} Chord;

INLINE void chord_sample(JOB, const Face *face, const FaceJumps *jumps, Chord *chord) {
  const Vector *normal = face->geometry + FACE_NORMAL, along[2] = {-normal[1], normal[0]};
  JumpPoints points;
  Vector slip_modes[FACE_ROOM], slip[FACE_ROOM], mean[2][FACE_ROOM], p[2][FACE_ROOM];
  jumps_to_points(job, face, jumps, &points);
  multiply(TABLES.face_derivative, FACE_SLOPE_MODES, FACE_MODES, jumps->jump, slip_modes);
  multiply(TABLES.face_to_points, FACE_MODES, FACE_SLOPE_MODES, slip_modes, slip);
  EACH (q, FACE_MODES) {
    const Vector kink = points.slope[1][q] - points.slope[0][q];
    EACH (axis, 2) {
      mean[axis][q] =
          (points.slope[0][q] + 0.5 * kink) * normal[axis] + points.tangent[q] * along[axis];
      chord->gradient_jump[axis][q] =
          kink * normal[axis] + slip[q] * face->geometry[FACE_INVERSE_LENGTH] * along[axis];
    }
    chord->jump[q] = points.jump[q];
    chord->top_speed[q] = vector_splat(0);
  }
  _Pragma("GCC unroll 1") for (int sample = 0; sample < CHORD_SAMPLES; sample++) {
    const double from_middle = sample / (CHORD_SAMPLES - 1.0) - 0.5;
    const int side = from_middle > 0;
    EACH (axis, 2) {
      EACH (q, FACE_MODES) p[axis][q] = mean[axis][q] + from_middle * chord->gradient_jump[axis][q];
    }
    Results results;
    hamiltonian_run(job, RESULT_BY_PY, FACE_MODES,
                    (Arguments){{p[0], p[1], points.phi}, face->coefficients[side]}, &results);
    EACH (q, FACE_MODES) {
      const Vector velocity[2] = {results.value[RESULT_BY_PX][q], results.value[RESULT_BY_PY][q]};
      chord->top_speed[q] = vector_max(vector_sqrt(dot(velocity, velocity)), chord->top_speed[q]);
      if (sample % (CHORD_SAMPLES - 1) != 0) continue;
      chord->side[side].value[q] = results.value[RESULT_H][q];
      chord->side[side].speed[q] = dot(velocity, normal);
    }
  }
}

/* Fills `chord`, and leaves G and the marks for both sides. */
RARE void hu_shu_face(JOB, const Face *face, const FaceJumps *jumps, bool wall, Chord *chord) {
  const Vector zero = vector_splat(0);
  const NormalHamiltonian *h = chord->side;
  chord_sample(job, face, jumps, chord);
  Vector marks[MARKS] = {[MARK_WHOLE_FLUX] = vector_splat(wall)};
  if (!job->published)
    marks[MARK_WHOLE_FLUX] = if_lane(face->rough, vector_splat(1), marks[MARK_WHOLE_FLUX]);
  marks[MARK_TOP_SPEED] = largest_size(FACE_MODES, chord->top_speed);
  EACH (q, FACE_MODES)
    marks[MARK_SONIC] = if_above(vector_min(-h[0].speed[q], h[1].speed[q]), zero, vector_splat(1),
                                 marks[MARK_SONIC]);
  for (int side = 0; side < 2; side++) {
    const double outward = side ? -1 : 1;
    Vector flow[FACE_ROOM], speed[FACE_ROOM];
    for (int axis = 0; axis < 2; axis++) {
      EACH (q, FACE_MODES)
        flow[q] = 0.5 * outward *
                  ((h[0].value[q] + h[1].value[q]) * face->geometry[FACE_NORMAL + axis] -
                   chord->top_speed[q] * chord->gradient_jump[axis][q]);
      deliver_values(job, face, side, RECORD_FLOW + axis, flow);
    }
    multiply(TABLES.face_from_points, 1, FACE_MODES, h[side].speed, speed);
    marks[MARK_OUTWARD] = outward * speed[0];
    deliver_marks(job, face, side, marks);
  }
}

/* means[i] = the mean over the cell of field . grad(mode i) */
RARE void test_with_gradients(JOB, const Cell *cell, const Gradient *field, Vector *means) {
  for (int axis = 0; axis < DIMENSION; axis++) {
    const Vector *reference = cell->geometry + CELL_GRADIENTS + 2 * axis;
    Vector component[MODE_ROOM];
    EACH (i, SLOPE_MODES)
      component[i] = reference[0] * field->axis[0][i] + reference[1] * field->axis[1][i];
    multiply_looped(&TABLES.derivative_transposed[axis], MODES, SLOPE_MODES, component, axis > 0,
                    means);
  }
}

/* Fills all modes but the mean with those of the polynomial whose gradient is nearest `target`.
 * The stiffness matrix is symmetric and positive definite, so it needs no pivoting. */
INLINE void fit_gradient(JOB, const Cell *cell, const Gradient *target, Vector *modes) {
  Vector stiffness[ROOM(modes)][MODE_ROOM], unit[MODE_ROOM], load[MODE_ROOM];
  for (int row = 1; row < MODES; row++) {
    Gradient gradient;
    EACH (i, MODES) unit[i] = vector_splat(i == row);
    cell_gradient(job, unit, cell->geometry, &gradient);
    test_with_gradients(job, cell, &gradient, stiffness[row]);
  }
  test_with_gradients(job, cell, target, load);
  for (int pivot = 1; pivot < MODES; pivot++)
    for (int row = pivot + 1; row < MODES; row++) {
      const Vector factor = stiffness[pivot][row] / stiffness[pivot][pivot];
      for (int i = row; i < MODES; i++) stiffness[row][i] -= factor * stiffness[pivot][i];
      load[row] -= factor * load[pivot];
    }
  for (int row = MODES - 1; row > 0; row--) {
    for (int i = row + 1; i < MODES; i++) load[row] -= stiffness[row][i] * modes[i];
    modes[row] = load[row] / stiffness[row][row];
  }
}

/* Turns `rate` from minus the projection of H into the rate of the scheme. As published, nothing
 * draws neighbours together. A stabilised run lifts the upwind flux into the mean, and at a rough
 * face into every mode. */
RARE void hu_shu_rate(JOB, const Cell *cell, const FaceRecords *faces, Vector *rate) {
  Gradient loss, change = {0};
  for (int axis = 0; axis < 2; axis++)
    multiply_looped(&TABLES.derivative_transposed[axis], SLOPE_MODES, SLOPE_MODES, rate, false,
                    loss.axis[axis]);
  for (int axis = 0; axis < DIMENSION; axis++) {
    const Vector *map = cell->geometry + CELL_GRADIENTS + axis;
    EACH (i, SLOPE_MODES)
      change.axis[axis][i] = -(map[0] * loss.axis[0][i] + map[2] * loss.axis[1][i]);
    for (int face = 0; face < FACES; face++) {
      Vector inflow[FACE_ROOM];
      EACH (m, FACE_MODES)
        inflow[m] = -face_scale(job, cell->geometry, face) * faces[face].of[RECORD_FLOW + axis][m];
      multiply_looped(&TABLES.lift[face], SLOPE_MODES, FACE_MODES, inflow, true, change.axis[axis]);
    }
  }
  fit_gradient(job, cell, &change, rate);
  for (int face = 0; face < FACES; face++) {
    Vector flux[FACE_ROOM];
    EACH (m, FACE_MODES) flux[m] = whole_flux(&faces[face], m);
    if (!job->published) rate[0] += faces[face].of[RECORD_FLUX][0] - flux[0];
    multiply_looped(&TABLES.lift[face], MODES, FACE_MODES, flux, true, rate);
  }
}

#endif
