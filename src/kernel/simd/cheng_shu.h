/* The scheme of Cheng and Shu: each jump is upwinded by the extreme speeds of the two traces.
 * A cell at a sonic expansion takes its whole rate from the scheme of Hu and Shu. */
#ifndef HJDG_KERNEL_SIMD_CHENG_SHU_H
#define HJDG_KERNEL_SIMD_CHENG_SHU_H

#include "kernel/simd/hu_shu.h"

INLINE void cheng_shu_face(JOB, const Face *face, const Chord *chord) {
  for (int side = 0; side < 2; side++) {
    const double inward = side ? 1 : -1;
    Vector flux[FACE_ROOM];
    EACH (q, FACE_MODES) {
      const Vector inflow = positive_part(
          vector_max(inward * chord->side[0].speed[q], inward * chord->side[1].speed[q]));
      flux[q] = -inward * face->geometry[FACE_SCALES + side] * inflow * chord->jump[q];
    }
    deliver_values(job, face, side, RECORD_FLUX, flux);
  }
}

/* Positive if characteristics part at a face or inside the cell. Inside means that they leave
 * through two opposite faces, or through all three of a triangle. */
INLINE Vector sonic_expansion(JOB, const FaceRecords *faces) {
  const int spacing = FACES == 4 ? 2 : 1;
  Vector sonic = vector_splat(0);
  for (int first = 0; first < spacing; first++) {
    Vector slowest = vector_splat(1);
    for (int face = first; face < FACES; face += spacing) {
      slowest = vector_min(faces[face].of[RECORD_MARKS][MARK_OUTWARD], slowest);
      sonic = vector_max(faces[face].of[RECORD_MARKS][MARK_SONIC], sonic);
    }
    sonic = vector_max(slowest, sonic);
  }
  return sonic;
}

/* Turns `rate` from minus the projection of H into the rate of the scheme. */
INLINE void cheng_shu_rate(JOB, const Cell *cell, const FaceRecords *faces, Vector *rate) {
  const Vector zero = vector_splat(0), sonic = sonic_expansion(job, faces);
  Vector corrected[MODE_ROOM];
  EACH (i, PADDED(MODES)) corrected[i] = i < MODES ? rate[i] : zero;
  if (any_above(sonic, zero)) hu_shu_rate(job, cell, faces, corrected);
  EACH (face, FACES)
    multiply_add(&TABLES.lift[face], MODES, FACE_MODES, faces[face].of[RECORD_FLUX], rate);
  EACH (i, MODES) rate[i] = if_above(sonic, zero, corrected[i], rate[i]);
}

#endif
