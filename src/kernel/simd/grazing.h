/* The outward slope at which characteristics run along a wall. Holding phi to it lets nothing
 * enter. It is 0 for |grad phi|, but not with a wind or an H that favours some direction: there a
 * zero slope would carry a front along the wall faster than anything can travel. */
#ifndef HJDG_KERNEL_SIMD_GRAZING_H
#define HJDG_KERNEL_SIMD_GRAZING_H

#include "kernel/simd/face.h"

typedef struct {
  Vector slope[FACE_ROOM];
  Vector found[FACE_ROOM]; /* 1, or 0 with a slope of 0 if the speed never turns */
} Grazing;

/* The speed along the normal at each point, times `sign`. */
RARE void signed_speeds(JOB, const Face *face, const JumpPoints *points, const Vector *slope,
                        const Vector *sign, Vector *speed) {
  NormalHamiltonian h;
  normal_hamiltonian(job, face, points, slope, face->coefficients[0], &h);
  EACH (q, FACE_MODES) speed[q] = sign[q] * h.speed[q];
}

/* By bisection, outwards from 0. */
RARE void find_grazing(JOB, const Face *face, const JumpPoints *points, Grazing *grazing) {
  const double reach = 8; /* times the size of the gradient */
  const int halvings = 16;
  const Vector zero = vector_splat(0), one = vector_splat(1);
  Vector sign[FACE_ROOM], speed[FACE_ROOM], width[FACE_ROOM], trial[FACE_ROOM];
  LaneSet slanted = 0;
  EACH (q, FACE_MODES) {
    grazing->slope[q] = grazing->found[q] = zero;
    sign[q] = one;
  }
  if (!job->convexity) return;
  signed_speeds(job, face, points, grazing->slope, sign, speed);
  EACH (q, FACE_MODES) {
    sign[q] = vector_sign(speed[q]);
    width[q] =
        -job->convexity * reach * sign[q] * (vector_abs(points->tangent[q]) + job->gradient_scale);
    trial[q] = width[q] / (1 << halvings);
  }
  signed_speeds(job, face, points, trial, sign, speed);
  EACH (q, FACE_MODES) {
    slanted |= lanes_above(speed[q], zero);
    grazing->found[q] = if_above(speed[q], zero, zero, one);
    width[q] = if_above(speed[q], zero, width[q], zero);
  }
  if (!slanted) return;
  signed_speeds(job, face, points, width, sign, speed);
  EACH (q, FACE_MODES) {
    const Vector turns = vector_less(speed[q], zero);
    grazing->found[q] = vector_max(turns, grazing->found[q]);
    width[q] *= turns;
  }
  for (int i = 0; i < halvings; i++) {
    EACH (q, FACE_MODES) {
      width[q] *= 0.5;
      trial[q] = grazing->slope[q] + width[q];
    }
    signed_speeds(job, face, points, trial, sign, speed);
    EACH (q, FACE_MODES) grazing->slope[q] = if_above(speed[q], zero, trial[q], grazing->slope[q]);
  }
}

#endif
