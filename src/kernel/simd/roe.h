/* The scheme of Cheng and Wang: upwinding by the Roe speed, with an entropy fix.
 * A face's record is the flux that its cell lifts into the rate. */
#ifndef HJDG_KERNEL_SIMD_ROE_H
#define HJDG_KERNEL_SIMD_ROE_H

#include "kernel/simd/face.h"
#include "kernel/simd/measure.h"

/* At the face's points: each side's Roe speed, and S - |Roe speed| of the entropy fix. */
typedef struct {
  Vector speed[2][FACE_ROOM], fix[FACE_ROOM];
} RoeSpeeds;

INLINE void roe_speeds(JOB, const JumpPoints *points, const NormalHamiltonian h[2],
                       RoeSpeeds *roe) {
  EACH (q, FACE_MODES) {
    const Vector slope[2] = {points->slope[0][q], points->slope[1][q]};
    const Vector speed = secant_speed(job, slope, h, q);
    roe->speed[0][q] = roe->speed[1][q] = speed;
    roe->fix[q] =
        positive_part(vector_max(speed - h[0].speed[q], h[1].speed[q] - speed) - vector_abs(speed));
  }
}

/* Where H jumps, the published quotient has no bound as the slopes meet, and phi itself may jump.
 * So each side, with its own H, meets the other's value as it would data on a wall. The fix acts
 * only if characteristics leave the face on both sides. */
INLINE void roe_across_jump(JOB, const Face *face, const JumpPoints *points,
                            const NormalHamiltonian first[2], RoeSpeeds *roe) {
  NormalHamiltonian own[2] = {first[0]};
  normal_hamiltonian(job, face, points, points->slope[1], face->coefficients[1], &own[1]);
  if (job->published) {
    roe_speeds(job, points, own, roe);
    return;
  }
  for (int side = 0; side < 2; side++) {
    const double outward = side ? -1 : 1;
    Vector beyond[FACE_ROOM];
    NormalHamiltonian h[2] = {own[side]};
    EACH (q, FACE_MODES)
      beyond[q] =
          mul_add(face->geometry[FACE_SCALES + side], points->jump[q], points->slope[side][q]);
    normal_hamiltonian(job, face, points, beyond, face->coefficients[side], &h[1]);
    EACH (q, FACE_MODES) {
      const Vector slope[2] = {points->slope[side][q], beyond[q]};
      const Vector inflow =
          entering_speed(outward * h[0].speed[q], outward * secant_speed(job, slope, h, q),
                         outward * h[1].speed[q]);
      roe->speed[side][q] = if_lane(face->special, -outward * inflow, roe->speed[side][q]);
    }
  }
  EACH (q, FACE_MODES)
    roe->fix[q] = if_lane(
        face->special, positive_part(vector_min(-own[0].speed[q], own[1].speed[q])), roe->fix[q]);
}

/* For each side: at the face's points, unless said otherwise. */
typedef struct {
  Vector side[2][FACE_ROOM];
} RoeFlux;

/* The side into which the wave runs takes the jump. */
INLINE Vector upwind_flux(const Face *face, int side, Vector speed, Vector jump) {
  const Vector inflow =
      side ? vector_max(speed, vector_splat(0)) : vector_min(speed, vector_splat(0));
  return -face->geometry[FACE_SCALES + side] * (inflow * jump);
}

/* Replaces the flux in the lanes that are rough, or where H jumps. It takes copies, which leaves
 * the caller's usual path free to keep the originals in registers. */
RARE void roe_flux_at_kink(JOB, Face face_copy, FaceJumps jumps_copy, RoeFlux *flux) {
  const Face *face = &face_copy;
  const FaceJumps *jumps = &jumps_copy;
  const Vector penalty =
      if_lane(face->special, vector_splat(job->jump_penalty), vector_splat(job->entropy_penalty));
  JumpPoints points;
  NormalHamiltonian h[2];
  RoeSpeeds roe;
  jumps_to_points(job, face, jumps, &points);
  EACH (side, 2)
    normal_hamiltonian(job, face, &points, points.slope[side], face->coefficients[0], &h[side]);
  roe_speeds(job, &points, h, &roe);
  if (FORM(coefficients) > 0 && face->special) roe_across_jump(job, face, &points, h, &roe);
  EACH (q, FACE_MODES) {
    const Vector fix = penalty * roe.fix[q] * (points.slope[1][q] - points.slope[0][q]);
    EACH (side, 2)
      flux->side[side][q] = if_lane(
          face->rough | face->special,
          upwind_flux(face, side, roe.speed[side][q], points.jump[q]) + fix, flux->side[side][q]);
  }
}

/* The lanes `ready` take their modes from `given` instead. */
INLINE void roe_deliver(JOB, const Face *face, const RoeFlux *flux, LaneSet ready,
                        const RoeFlux *given) {
  EACH (side, 2) {
    Vector modes[FACE_ROOM];
    multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, flux->side[side], modes);
    if (ready) {
      EACH (m, FACE_MODES) modes[m] = if_lane(ready, given->side[side][m], modes[m]);
    }
    face_deliver(job, face, side, modes);
  }
}

/* Where the two slopes nearly agree, the speed at their mean is the Roe speed to second order in
 * their difference, and the entropy fix is of that order too. This halves the work on H. */
typedef struct {
  Face face;
  JumpPoints points; /* slope[0] is the mean slope */
  Vector speed[FACE_ROOM];
} SmoothFace;

INLINE void smooth_face_begin(JOB, const Face *face, const FaceJumps *jumps, SmoothFace *smooth) {
  JumpPoints points;
  Vector modes[FACE_ROOM];
  jumps_to_points(job, face, jumps, &points);
  smooth->face = *face;
  EACH (m, FACE_SLOPE_MODES) modes[m] = 0.5 * (jumps->slope[0][m] + jumps->slope[1][m]);
  multiply(TABLES.face_to_points, FACE_MODES, FACE_SLOPE_MODES, modes, smooth->points.slope[0]);
  EACH (q, FACE_MODES) {
    smooth->points.jump[q] = points.jump[q];
    smooth->points.tangent[q] = points.tangent[q];
    if (FORM(uses_phi)) smooth->points.phi[q] = points.phi[q];
  }
}

INLINE void smooth_face_speed(JOB, SmoothFace *smooth) {
  NormalHamiltonian h;
  normal_hamiltonian(job, &smooth->face, &smooth->points, smooth->points.slope[0],
                     smooth->face.coefficients[0], &h);
  EACH (q, FACE_MODES) smooth->speed[q] = h.speed[q];
}

INLINE void smooth_face_flux(JOB, const SmoothFace *smooth, RoeFlux *flux) {
  EACH (q, FACE_MODES) {
    EACH (side, 2)
      flux->side[side][q] =
          upwind_flux(&smooth->face, side, smooth->speed[q], smooth->points.jump[q]);
  }
}

/* From the traces to the flux is one long chain of dependent operations. Smooth blocks wait here
 * and go through its parts together, so that the processor can overlap them. */
enum { ROE_QUEUE_LENGTH = 8 };
typedef struct {
  int count;
  SmoothFace waiting[ROE_QUEUE_LENGTH];
} RoeQueue;

static __attribute__((noinline)) void roe_flush(JOB, RoeQueue *queue) {
  const int count = queue->count;
  for (int i = 0; i < count; i++) smooth_face_speed(job, &queue->waiting[i]);
  for (int i = 0; i < count; i++) {
    RoeFlux flux;
    smooth_face_flux(job, &queue->waiting[i], &flux);
    roe_deliver(job, &queue->waiting[i].face, &flux, 0, &flux);
  }
  queue->count = 0;
}

/* The lanes along whose face the speed is constant, or as good as. From degree 3 the error is so
 * small that the difference would show. */
INLINE LaneSet even_faces(JOB, const Face *face, const FaceJumps *jumps) {
  const double small_part = 0.03; /* of the typical gradient */
  if (varies_in_cell(job) || DIMENSION == 1) return 0;
  if (job->linear) return ALL_LANES;
  if (SIZE(degree) != 2) return 0;
  Vector tangent[FACE_ROOM];
  jumps_tangent(job, jumps, face->geometry[FACE_INVERSE_LENGTH], tangent);
  const Vector variation =
      vector_abs(tangent[1]) + 0.5 * vector_abs(jumps->slope[0][1] + jumps->slope[1][1]);
  return lanes_above(vector_splat(small_part * job->gradient_scale), variation) & ~face->rough;
}

/* In face modes, with the one speed of the mean gradient. */
INLINE void even_face_flux(JOB, const Face *face, const FaceJumps *jumps, RoeFlux *modes) {
  JumpPoints mean;
  NormalHamiltonian h;
  jumps_tangent(job, jumps, face->geometry[FACE_INVERSE_LENGTH], mean.tangent);
  mean.slope[0][0] = 0.5 * (jumps->slope[0][0] + jumps->slope[1][0]);
  normal_hamiltonian_at(job, 1, face, &mean, mean.slope[0], face->coefficients[0], &h);
  EACH (side, 2) {
    const Vector weight = upwind_flux(face, side, h.speed[0], vector_splat(1));
    EACH (m, FACE_MODES) modes->side[side][m] = weight * jumps->jump[m];
  }
}

/* Each lane takes the cheapest flux that suits it, whatever the others need. The records are
 * complete after roe_flush. */
INLINE void roe_face(JOB, const Face *face, const FaceJumps *jumps, RoeQueue *queue) {
  const LaneSet even = even_faces(job, face, jumps), kinked = face->rough | face->special;
  RoeFlux modes = {0};
  if (even) even_face_flux(job, face, jumps, &modes);
  if (even == ALL_LANES) {
    EACH (side, 2) face_deliver(job, face, side, modes.side[side]);
    return;
  }
  SmoothFace *smooth = &queue->waiting[queue->count];
  smooth_face_begin(job, face, jumps, smooth);
  if (__builtin_expect(!(kinked | even), true)) {
    if (++queue->count == ROE_QUEUE_LENGTH) roe_flush(job, queue);
    return;
  }
  RoeFlux flux = {0};
  if ((face->rough | even) != ALL_LANES) {
    smooth_face_speed(job, smooth);
    smooth_face_flux(job, smooth, &flux);
  }
  if (kinked) roe_flux_at_kink(job, *face, *jumps, &flux);
  roe_deliver(job, face, &flux, even, &modes);
}

INLINE void roe_cell(JOB, const Cell *cell, Vector *rate, Maxima *maxima) {
  Gradient gradient;
  PointValues values;
  cell_gradient(job, cell->modes, cell->geometry, &gradient);
  const Arguments arguments = cell_arguments(job, cell, &gradient, SLOPE_MODES, &values);
  project_hamiltonian(job, arguments, rate);
  EACH (face, FACES) {
    Vector flux[FACE_ROOM];
    cell_record(job, cell, face, flux);
    multiply_add(&TABLES.lift[face], MODES, FACE_MODES, flux, rate);
  }
  if (job->stage.measure) measure_cell(job, cell, arguments, rate, maxima);
}

#endif
