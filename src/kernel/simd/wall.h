/* Boundary faces. Where characteristics enter, phi is drawn to the data, or without data to its
 * value further inside the cell, so that nothing enters. Where they leave, the wall does nothing.
 */
#ifndef HJDG_KERNEL_SIMD_WALL_H
#define HJDG_KERNEL_SIMD_WALL_H

#include "kernel/simd/grazing.h"
#include "kernel/simd/measure.h"

typedef struct {
  const Vector *data;
  Vector linear[3]; /* the leading modes of the cell */
  double *outer_traces;
} Wall;

/* The trace that a neighbour would need to have to make these jumps. */
INLINE void outer_trace(JOB, const Trace *inner, const FaceJumps *jumps, Trace *outer) {
  EACH (m, FACE_MODES) outer->value[m] = reversed(m, inner->value[m] + jumps->jump[m]);
  EACH (m, FACE_SLOPE_MODES) outer->value[FACE_MODES + m] = -reversed(m, jumps->slope[1][m]);
}

INLINE void jumps_continue(JOB, const Trace *inner, FaceJumps *jumps) {
  EACH (m, FACE_MODES) {
    jumps->jump[m] = vector_splat(0);
    jumps->mean[m] = inner->value[m];
  }
  EACH (m, FACE_SLOPE_MODES) jumps->slope[0][m] = jumps->slope[1][m] = inner->value[FACE_MODES + m];
}

/* Second derivatives need the data everywhere: the outside is the cell reflected about them. */
INLINE void reflect_about_data(JOB, const Face *face, const Wall *wall, const Trace *inner,
                               FaceJumps *jumps) {
  Vector data[FACE_ROOM];
  multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, wall->data + WALL_DATUM * FACE_MODES,
           data);
  EACH (m, FACE_MODES)
    jumps->jump[m] = if_lane(face->special, 2 * (data[m] - inner->value[m]), jumps->jump[m]);
}

/* Where characteristics turn back with the slope, as those of |grad phi| do, the wall acts as the
 * entropy fix would between the cell and its mirror image, and the viscosity does the rest. Where
 * they enter whatever the slope, that is unstable, and phi is drawn to its value further inside.
 * Keeping all of that value's slope along the wall would let a steep one grow. */
INLINE Vector gap_without_data(JOB, const Face *face, const Wall *wall, const JumpPoints *points,
                               const NormalHamiltonian h[2], const Grazing *grazing, int q) {
  const double kept_slope = 0.75;
  const Vector *weights = wall->data + WALL_WEIGHTS * FACE_MODES + q;
  const Vector along = weights[0] * wall->linear[1] + weights[FACE_MODES] * wall->linear[2];
  const Vector inside = wall->linear[0] + kept_slope * along - points->phi[q];
  if (job->published) return inside;
  const Vector mirrored = 2 * job->entropy_penalty * (grazing->slope[q] - points->slope[0][q]) /
                          face->geometry[FACE_SCALES];
  const Vector turning = vector_min(
      positive_part(-2 * h[1].speed[q] * vector_inverse(h[0].speed[q])), vector_splat(1));
  return mul_add(vector_max(turning, grazing->found[q]), mirrored - inside, inside);
}

/* How much of the gap to the data takes effect. Data far above what can enter open a fan with a
 * slope that dips only slightly, and must not reach the cell whole through the jump. */
INLINE Vector entering_share(Vector inflow, Vector inner, Vector outer) {
  const Vector zero = vector_splat(0), whole = vector_splat(1);
  return if_above(vector_min(-inner, outer), zero, vector_min(inflow / -inner, whole),
                  if_above(inflow, zero, whole, zero));
}

/* The lanes whose datum at this point can matter. With a convex H, one so high that it asks for
 * more than the mirror image does is never reached, and the wall acts as if it had none; with a
 * concave H, one so low. */
INLINE LaneSet binding_data(JOB, const Face *face, Vector gap, Vector slope, const Grazing *grazing,
                            int q) {
  const Vector asked = (double)job->convexity * face->geometry[FACE_SCALES] * gap;
  const Vector mirrored = positive_part(2.0 * job->convexity * (grazing->slope[q] - slope));
  return face->special & ~lanes_above(grazing->found[q] * asked, mirrored);
}

/* At the wall's points. */
typedef struct {
  Vector flux[FACE_ROOM], jump[FACE_ROOM];
  Vector leaving; /* the speed outwards, summed over the points that no datum binds */
  Vector fed;     /* the speed inwards, summed over the others */
} WallTerms;

/* Data that differ from the trace imply a steeper slope, which may enter where the cell's own would
 * not: a flat start has no speed at all. Without data the outside is a mirror image, about the
 * grazing slope. */
INLINE void wall_terms(JOB, const Face *face, const Wall *wall, const Grazing *grazing,
                       JumpPoints *points, WallTerms *terms, Maxima *maxima) {
  const Vector zero = vector_splat(0), scale = face->geometry[FACE_SCALES];
  Vector gap[FACE_ROOM];
  LaneSet bound[FACE_ROOM];
  EACH (q, FACE_MODES) {
    const Vector slope = points->slope[0][q];
    gap[q] = wall->data[WALL_DATUM * FACE_MODES + q] - points->phi[q];
    bound[q] = binding_data(job, face, gap[q], slope, grazing, q);
    points->slope[1][q] =
        if_lane(bound[q], mul_add(scale, gap[q], slope), 2 * grazing->slope[q] - slope);
  }
  NormalHamiltonian h[2];
  EACH (side, 2)
    normal_hamiltonian(job, face, points, points->slope[side], face->coefficients[0], &h[side]);
  terms->leaving = terms->fed = zero;
  EACH (q, FACE_MODES) {
    const Vector slope[2] = {points->slope[0][q], points->slope[1][q]};
    const Vector inner = h[0].speed[q], outer = h[1].speed[q];
    const Vector inflow =
        if_lane(bound[q], entering_speed(inner, secant_speed(job, slope, h, q), outer),
                positive_part(-inner));
    gap[q] = if_lane(bound[q], gap[q], gap_without_data(job, face, wall, points, h, grazing, q));
    terms->flux[q] = scale * inflow * gap[q];
    terms->jump[q] = SIZE(degree) > 0 ? gap[q] * entering_share(inflow, inner, outer) : gap[q];
    terms->leaving += if_lane(bound[q], zero, inner);
    terms->fed += if_lane(bound[q], inflow, zero);
    if (job->stage.measure) maxima_note(maxima, MEASURE_ADVECTION, face->special, scale * inflow);
  }
}

/* Fills `jumps` as the cell's viscosity is to see it: with the jump to the data that enter, or with
 * the kink of a mirror where nothing is to enter. */
INLINE void wall_face(JOB, const Face *face, const Wall *wall, const Trace *inner, FaceJumps *jumps,
                      Maxima *maxima) {
  const Vector zero = vector_splat(0);
  JumpPoints points;
  Grazing grazing;
  WallTerms terms;
  jumps_continue(job, inner, jumps);
  jumps_to_points(job, face, jumps, &points);
  find_grazing(job, face, &points, &grazing);
  wall_terms(job, face, wall, &grazing, &points, &terms, maxima);

  Vector record[FACE_ROOM], jump[FACE_ROOM], mirror[FACE_ROOM];
  multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, terms.flux, record);
  multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, terms.jump, jump);
  multiply(TABLES.face_from_points, FACE_MODES, FACE_MODES, grazing.slope, mirror);
  EACH (m, FACE_MODES) {
    jumps->jump[m] = if_lane(face->special, jump[m], zero);
    if (FORM(scheme) == KERNEL_LDG) record[m] = if_lane(face->special, jump[m], record[m]);
  }
  face_deliver(job, face, 0, record);
  Vector notes[RECORD_CHUNK] = {[NOTE_GRAZING] = mirror[0], [NOTE_FED] = terms.fed};
  records_store(WALL_NOTES, notes, face->records + RECORD_BLOCK_SIZE);
  EACH (m, FACE_SLOPE_MODES)
    jumps->slope[1][m] =
        if_above(zero, terms.leaving, 2 * mirror[m] - jumps->slope[0][m], jumps->slope[0][m]);
  if (FORM(second_order)) reflect_about_data(job, face, wall, inner, jumps);
  Trace outer;
  outer_trace(job, inner, jumps, &outer);
  records_store(TRACE_VALUES, outer.value, wall->outer_traces);
}

#endif
