/* The continuous quadratic elements of Li, Chen and Yu, held as modes of degree 2. A node moves by
 * a monotone Hamiltonian of the slopes beside it, and the middle of a cell by H of its slope. */
#ifndef HJDG_KERNEL_SIMD_QUADRATIC_H
#define HJDG_KERNEL_SIMD_QUADRATIC_H

#include "kernel/simd/monotone.h"
#include "kernel/simd/records.h"

/* Where H jumps, the node takes the mean of what the two sides' H give. */
INLINE void quadratic_face(JOB, const Face *face, const FaceJumps *jumps, bool wall) {
  const Vector zero = vector_splat(0), normal = face->geometry[FACE_NORMAL];
  Batch left, right, value[2];
  left.at[0] = if_above(normal, zero, jumps->slope[0][0], -jumps->slope[1][0]);
  right.at[0] = if_above(normal, zero, jumps->slope[1][0], -jumps->slope[0][0]);
  Vector marks[MARKS] = {[MARK_WHOLE_FLUX] = vector_splat(wall)};
  const int sides = FORM(coefficients) > 0 && face->special ? 2 : 1;
  for (int side = 0; side < sides; side++) {
    const Arguments arguments = {{NULL, NULL, jumps->mean}, face->coefficients[side]};
    marks[MARK_TOP_SPEED] = vector_max(
        monotone_hamiltonian(job, &left, &right, arguments, &value[side]), marks[MARK_TOP_SPEED]);
  }
  const Vector node_rate = -0.5 * (value[0].at[0] + value[sides - 1].at[0]);
  for (int side = 0; side < 2; side++) {
    deliver_values(job, face, side, RECORD_FLOW, &node_rate);
    deliver_marks(job, face, side, marks);
  }
}

/* Turns `rate` from minus the projection of H at the mean slope into the rate of the scheme. */
INLINE void quadratic_rate(const FaceRecords *faces, Vector *rate) {
  const double end_weight = 1.0 / 6; /* of Simpson's rule */
  const double linear_at_end = __builtin_sqrt(3), quadratic_at_end = __builtin_sqrt(5);
  const Vector middle = rate[0] - 0.5 * quadratic_at_end * rate[2];
  Vector end[2];
  for (int face = 0; face < 2; face++)
    end[face] = faces[face].of[RECORD_FLOW][0] + whole_flux(&faces[face], 0) / end_weight;
  const Vector second_difference = end[0] + end[1] - 2 * middle;
  rate[0] = middle + end_weight * second_difference;
  rate[1] = (end[1] - end[0]) / (2 * linear_at_end);
  rate[2] = second_difference / (3 * quadratic_at_end);
}

#endif
