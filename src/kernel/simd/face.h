/* A block of faces: the two traces side by side, and how far apart they are. */
#ifndef HJDG_KERNEL_SIMD_FACE_H
#define HJDG_KERNEL_SIMD_FACE_H

#include "kernel/simd/cell.h"

/* What the second pass knows of a block. */
typedef struct {
  LaneSet special;
  LaneSet rough; /* the lanes that may hold a kink; all, for a published scheme */
  const Vector *geometry, *coefficients[2];
  double *records; /* of side 0; those of side 1 follow */
} Face;

/* In face modes, running with side 0. Slopes are along its outward normal. */
typedef struct {
  Vector jump[FACE_ROOM], mean[FACE_ROOM];
  Vector slope[2][FACE_ROOM];
} FaceJumps;

/* A face mode as seen from the other side, which runs along the face the other way. */
INLINE Vector reversed(int mode, Vector value) { return mode % 2 ? -value : value; }

INLINE void jumps_between(JOB, const Trace *inner, const Trace *outer, FaceJumps *jumps) {
  EACH (m, FACE_MODES) {
    jumps->jump[m] = reversed(m, outer->value[m]) - inner->value[m];
    jumps->mean[m] = mul_add(vector_splat(0.5), jumps->jump[m], inner->value[m]);
  }
  EACH (m, FACE_SLOPE_MODES) {
    jumps->slope[0][m] = inner->value[FACE_MODES + m];
    jumps->slope[1][m] = -reversed(m, outer->value[FACE_MODES + m]);
  }
}

/* The jumps of phi and of its normal derivative, together in units of gradient. */
INLINE Vector jumps_roughness(JOB, const FaceJumps *jumps, Vector scale) {
  Vector jump = vector_abs(jumps->jump[0]),
         kink = vector_abs(jumps->slope[1][0] - jumps->slope[0][0]);
  EACH (m, FACE_MODES - 1) jump += vector_abs(jumps->jump[m + 1]);
  EACH (m, FACE_SLOPE_MODES - 1)
    kink += vector_abs(jumps->slope[1][m + 1] - jumps->slope[0][m + 1]);
  return mul_add(scale, jump, kink);
}

/* The jumps at the face's points, with the tangential derivative of the mean trace. */
typedef struct {
  Vector jump[FACE_ROOM], phi[FACE_ROOM], tangent[FACE_ROOM];
  Vector slope[2][FACE_ROOM];
} JumpPoints;

/* Fills the face slope modes. */
INLINE void jumps_tangent(JOB, const FaceJumps *jumps, Vector inverse_length,
                          Vector tangent[FACE_ROOM]) {
  multiply(TABLES.face_derivative, FACE_SLOPE_MODES, FACE_MODES, jumps->mean, tangent);
  EACH (m, FACE_SLOPE_MODES) tangent[m] *= inverse_length;
}

INLINE void jumps_to_points(JOB, const Face *face, const FaceJumps *jumps, JumpPoints *points) {
  Vector tangent[FACE_ROOM];
  jumps_tangent(job, jumps, face->geometry[FACE_INVERSE_LENGTH], tangent);
  multiply(TABLES.face_to_points, FACE_MODES, FACE_SLOPE_MODES, tangent, points->tangent);
  multiply(TABLES.face_to_points, FACE_MODES, FACE_MODES, jumps->jump, points->jump);
  multiply(TABLES.face_to_points, FACE_MODES, FACE_MODES, jumps->mean, points->phi);
  EACH (side, 2)
    multiply(TABLES.face_to_points, FACE_MODES, FACE_SLOPE_MODES, jumps->slope[side],
             points->slope[side]);
}

/* H, and its derivative along the normal. */
typedef struct {
  Vector value[FACE_ROOM], speed[FACE_ROOM];
} NormalHamiltonian;

/* At the first `count` points, for the normal derivatives `slope`. */
INLINE void normal_hamiltonian_at(JOB, int count, const Face *face, const JumpPoints *points,
                                  const Vector *slope, const Vector *coefficients,
                                  NormalHamiltonian *out) {
  const Vector *normal = face->geometry + FACE_NORMAL;
  Vector px[FACE_ROOM], py[FACE_ROOM];
  EACH (q, count) {
    px[q] = mul_add(slope[q], normal[0], -(points->tangent[q] * normal[1]));
    py[q] = mul_add(slope[q], normal[1], points->tangent[q] * normal[0]);
  }
  Results results;
  hamiltonian_run(job, RESULT_BY_PY, count, (Arguments){{px, py, points->phi}, coefficients},
                  &results);
  EACH (q, count) {
    out->value[q] = results.value[RESULT_H][q];
    out->speed[q] = mul_add(results.value[RESULT_BY_PX][q], normal[0],
                            results.value[RESULT_BY_PY][q] * normal[1]);
  }
}

INLINE void normal_hamiltonian(JOB, const Face *face, const JumpPoints *points, const Vector *slope,
                               const Vector *coefficients, NormalHamiltonian *out) {
  normal_hamiltonian_at(job, FACE_MODES, face, points, slope, coefficients, out);
}

/* The speed of a kink between two normal derivatives: the difference quotient of H, unless they
 * are so close that it would be mostly round-off. */
INLINE Vector secant_speed(JOB, const Vector slope[2], const NormalHamiltonian h[2], int q) {
  const double closest = 1e-8;
  const Vector size = vector_abs(slope[0]) + vector_abs(slope[1]) + job->gradient_scale;
  const Vector step = slope[1] - slope[0];
  return if_above(vector_abs(step), closest * size, (h[1].value[q] - h[0].value[q]) / step,
                  0.5 * (h[0].speed[q] + h[1].speed[q]));
}

/* How fast a state outside side 0 enters, from the speed inside, the speed outside and that of the
 * kink between them. If they open a fan across the face, only the part of it that runs inwards
 * counts, as Harten and Hyman weigh it. */
INLINE Vector entering_speed(Vector inner, Vector kink, Vector outer) {
  const Vector zero = vector_splat(0);
  const Vector part = vector_min(positive_part((outer - kink) / (outer - inner)), vector_splat(1));
  return if_above(vector_min(-inner, outer), zero, vector_max(-inner * part, -kink),
                  positive_part(-kink));
}

/* Leaves face modes, given as running with side 0, for one side's cell. */
INLINE void face_deliver(JOB, const Face *face, int side, const Vector *modes) {
  Vector record[FACE_ROOM];
  EACH (m, FACE_MODES) record[m] = side ? reversed(m, modes[m]) : modes[m];
  records_store(FACE_MODES, record, face->records + side * RECORD_BLOCK_SIZE);
}

#endif
