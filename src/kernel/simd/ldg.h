/* The local DG scheme of Yan and Osher: a Lax-Friedrichs Hamiltonian of one-sided derivatives.
 *
 * With L_f the lift of the jump at face f and m_f its scaled normal, the two derivatives along an
 * axis are grad phi + sum (m_f +- |m_f|) L_f / 2. Their mean goes into H, and their difference
 * into the dissipation. A face's record is the jump, or else a flux to lift as it is. */
#ifndef HJDG_KERNEL_SIMD_LDG_H
#define HJDG_KERNEL_SIMD_LDG_H

#include "kernel/simd/roe.h"

/* Each face's record as modes of the cell, and the weights that its jump has in the gradient. */
typedef struct {
  Vector lifted[MAX_FACES][MODE_ROOM];
  Vector half_normal[MAX_FACES][2]; /* 0 where the record is a flux */
} Lifts;

/* Where H jumps so that characteristics part, one-sided derivatives never open the fan. A
 * stabilised run therefore takes the Roe flux, with its entropy fix, at every jump of H. */
INLINE void ldg_face(JOB, const Face *face, const FaceJumps *jumps) {
  Vector record[2][FACE_ROOM];
  EACH (m, FACE_MODES) {
    record[0][m] = jumps->jump[m];
    record[1][m] =
        m % 2 ? -jumps->jump[m] : 0 - jumps->jump[m]; /* with the zeros of jump_from_traces */
  }
  if (FORM(coefficients) > 0 && face->special && !job->published) {
    RoeFlux flux = {0};
    roe_flux_at_kink(job, *face, *jumps, &flux);
    EACH (side, 2) {
      Vector modes[FACE_ROOM];
      multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, flux.side[side], modes);
      EACH (m, FACE_MODES) record[side][m] = if_lane(face->special, modes[m], record[side][m]);
    }
  }
  EACH (side, 2) face_deliver(job, face, side, record[side]);
}

/* The same bits as ldg_face would have left for the cell. */
INLINE void jump_from_traces(JOB, const Cell *cell, int face, Vector jump[FACE_ROOM]) {
  Vector own[FACE_ROOM];
  multiply(&TABLES.trace[face], FACE_MODES, MODES, cell->modes, own);
  records_gather(FACE_MODES, job->plan->work, cell_across_offsets(job, cell, face), jump);
  EACH (m, FACE_MODES) jump[m] = reversed(m, jump[m]) - own[m];
  clear_where_cut(job, cell, face, jump);
}

INLINE void lift_record(JOB, const Cell *cell, int face, Lifts *lifts) {
  Vector record[FACE_ROOM];
  if (cell->skipped_faces)
    jump_from_traces(job, cell, face, record);
  else
    cell_record(job, cell, face, record);
  multiply(&TABLES.lift[face], MODES, FACE_MODES, record, lifts->lifted[face]);
  Vector normal[2];
  scaled_normal(job, cell->geometry, face, normal);
  EACH (axis, 2)
    lifts->half_normal[face][axis] =
        if_lane(cell->lanes->holds_flux[face], vector_splat(0), 0.5 * normal[axis]);
}

/* modes += weight * L_f */
INLINE void add_lift(JOB, const Lifts *lifts, int face, Vector weight, Vector *modes) {
  EACH (i, MODES) modes[i] = mul_add(weight, lifts->lifted[face][i], modes[i]);
}

/* The published Lax-Friedrichs coefficients: the largest |dH/dp| over the box that holds the cell's
 * one-sided derivatives. It takes copies, which leaves the caller free to use registers. */
RARE Box speeds_over_cell(JOB, Cell cell_copy, Gradient mean_modes) {
  const Cell *cell = &cell_copy;
  PointValues mean;
  const Arguments arguments = cell_arguments(job, cell, &mean_modes, MODES, &mean);
  Lifts lifts;
  Vector spread[2][POINT_ROOM];
  EACH (face, FACES) lift_record(job, cell, face, &lifts);
  for (int axis = 0; axis < 2; axis++) {
    Vector modes[MODE_ROOM];
    EACH (i, PADDED(MODES)) modes[i] = vector_splat(0);
    EACH (face, FACES)
      add_lift(job, &lifts, face, vector_abs(lifts.half_normal[face][axis]), modes);
    multiply_dense(TABLES.to_points, POINTS, MODES, modes, spread[axis]);
  }
  Box box = box_empty();
  for (int q = 0; q < POINTS; q++) {
    box_include(&box, mean.gradient[0][q] - spread[0][q], mean.gradient[1][q] - spread[1][q]);
    box_include(&box, mean.gradient[0][q] + spread[0][q], mean.gradient[1][q] + spread[1][q]);
  }
  return box_velocities(job, &box, arguments);
}

/* The lanes in which the gradient varies by a good part of itself, as its linear modes show. */
INLINE LaneSet varying_gradients(JOB, const Gradient *mean) {
  const double good_part = 0.25;
  Vector size = vector_splat(0), variation = vector_splat(0);
  EACH (axis, DIMENSION) {
    size += vector_abs(mean->axis[axis][0]);
    EACH (i, DIMENSION) variation += vector_abs(mean->axis[axis][1 + i]);
  }
  return lanes_above(variation, good_part * size);
}

/* Where the gradient is nearly constant, a stabilised run takes the speeds at its mean. */
INLINE void ldg_speeds(JOB, const Cell *cell, const Gradient *mean, Vector speed[2]) {
  const int count = varies_in_cell(job) ? POINTS : 1;
  Vector p[2][POINT_ROOM], phi[POINT_ROOM];
  Results results;
  if (FORM(uses_phi)) multiply_dense(TABLES.to_points, POINTS, MODES, cell->modes, phi);
  EACH (axis, 2) {
    EACH (q, count) p[axis][q] = mean->axis[axis][0];
  }
  hamiltonian_run(job, RESULT_BY_PY, count, (Arguments){{p[0], p[1], phi}, cell->coefficients},
                  &results);
  EACH (axis, 2) speed[axis] = largest_size(count, results.value[RESULT_BY_PX + axis]);
  if (job->linear) return;
  const LaneSet varying = job->sensor.on ? varying_gradients(job, mean) : ALL_LANES;
  if (__builtin_expect(!varying, true)) return;
  const Box velocities = speeds_over_cell(job, *cell, *mean);
  EACH (axis, 2) speed[axis] = if_lane(varying, box_reach(&velocities, axis), speed[axis]);
}

INLINE void ldg_cell(JOB, const Cell *cell, Vector *rate, Maxima *maxima) {
  Lifts lifts;
  Gradient mean;
  cell_gradient(job, cell->modes, cell->geometry, &mean);
  EACH (axis, 2) {
    EACH (i, PADDED(MODES) - SLOPE_MODES) mean.axis[axis][SLOPE_MODES + i] = vector_splat(0);
  }
  EACH (face, FACES) {
    lift_record(job, cell, face, &lifts);
    EACH (axis, 2) add_lift(job, &lifts, face, lifts.half_normal[face][axis], mean.axis[axis]);
  }
  /* The speeds come first: their square roots then overlap with the work on H. */
  Vector speed[2], coefficient[2], advection = vector_splat(0);
  ldg_speeds(job, cell, &mean, speed);
  PointValues values;
  const Arguments arguments = cell_arguments(job, cell, &mean, MODES, &values);
  project_hamiltonian(job, arguments, rate);
  EACH (axis, 2) coefficient[axis] = vector_max(speed[axis], vector_splat(job->least_speed[axis]));
  EACH (face, FACES) {
    const Vector across[2] = {vector_abs(lifts.half_normal[face][0]),
                              vector_abs(lifts.half_normal[face][1])};
    const Vector dissipation = dot(coefficient, across);
    add_lift(job, &lifts, face,
             if_lane(cell->lanes->holds_flux[face], vector_splat(1), dissipation), rate);
    advection += dissipation;
  }
  if (!job->stage.measure) return;
  measure_cell(job, cell, arguments, rate, maxima);
  maxima_note(maxima, MEASURE_ADVECTION, cell->lanes->live, advection);
  EACH (axis, 2) maxima_note(maxima, MEASURE_SPEED_X + axis, cell->lanes->live, speed[axis]);
}

#endif
