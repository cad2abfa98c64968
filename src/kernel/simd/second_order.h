/* What the second derivatives add to H. The scheme itself sees only H at a zero Hessian.
 *
 * Each entry of the Hessian is div(T grad phi) for a constant T, so face neighbours suffice. */
#ifndef HJDG_KERNEL_SIMD_SECOND_ORDER_H
#define HJDG_KERNEL_SIMD_SECOND_ORDER_H

#include "kernel/simd/diffusion.h"
#include "kernel/simd/measure.h"

enum { HESSIAN_ENTRIES = 3 };

/* Diffusion crosses every inner face, and a wall without data is a mirror. */
INLINE void gather_with_mirrors(JOB, const Cell *cell, const double *own_traces,
                                Surroundings *around) {
  surroundings_gather(job, cell, own_traces, around);
  for (int face = 0; face < FACES; face++) {
    Vector(*slope)[FACE_ROOM] = around->jumps[face].slope;
    EACH (m, FACE_SLOPE_MODES)
      slope[1][m] = if_lane(cell->lanes->outflow[face], -slope[0][m], slope[1][m]);
  }
}

/* xx, xy and yy at the cell's points. */
INLINE void hessian_at_points(JOB, const Cell *cell, const Surroundings *around,
                              const Gradient *lifted, Vector hessian[HESSIAN_ENTRIES][POINT_ROOM]) {
  _Pragma("GCC unroll 1") for (int entry = 0; entry < HESSIAN_ENTRIES; entry++) {
    const Vector mixed = vector_splat(entry == 1 ? 0.5 : 0);
    const Tensor tensor = {{{vector_splat(entry == 0), mixed}, {mixed, vector_splat(entry == 2)}}};
    Vector modes[MODE_ROOM];
    cell_diffusion(job, cell, around, lifted, &tensor, job->hessian.penalty, modes);
    multiply_dense(TABLES.to_points, POINTS, MODES, modes, hessian[entry]);
  }
}

/* Of the cell's doubt; docs/second-order.md gives the formulas and the evidence. */
static const double HARMLESS_DOUBT = 0.1, GREATEST_DOUBT = 100;
static const double TRIANGLE_ALIGNMENT = 0.5, RECTANGLE_ALIGNMENT = 0.12;
static const double KINK_DAMPING = 0.2, KINK_DAMPING_ONSET = 4;

/* The root mean square over the cell. */
INLINE Vector gradient_size(JOB, const Gradient *gradient) {
  Vector sum = vector_splat(0);
  EACH (axis, 2) {
    EACH (i, SLOPE_MODES) sum = mul_add(gradient->axis[axis][i], gradient->axis[axis][i], sum);
  }
  return vector_sqrt(sum);
}

/* How unsure the gradient's direction is: its error, as the faces show it, over its size. It is 0
 * in a resolved cell, and at degree 1, whose one gradient per cell always has kinks around it. */
INLINE Vector direction_doubt(JOB, const Surroundings *around, Vector inverse_size) {
  Vector error = vector_splat(0);
  if (job->published || SLOPE_MODES == 1) return error;
  for (int face = 0; face < FACES; face++)
    error += jumps_roughness(job, &around->jumps[face], around->scale[face]);
  return vector_min(positive_part(error * inverse_size * (1.0 / FACES) - HARMLESS_DOUBT),
                    vector_splat(GREATEST_DOUBT));
}

/* Adds the deviator of p p', which holds twice the angle of p and so is blind to its sign. */
INLINE void add_orientation(Vector x, Vector y, Vector sum[2]) {
  sum[0] += x * x - y * y;
  sum[1] += 2 * x * y;
}

/* In a valley or on a ridge the gradient passes through zero, and its direction there is noise. A
 * diffusion that follows it turns across the valley and fills it. So each gradient p keeps its
 * length, but turns to the main axis of p p' + weight * (the cell's mean of p p'). */
INLINE void align_gradients(JOB, const Gradient *gradient, Vector inverse_size, Vector doubt,
                            PointValues *values) {
  const double alignment = FACES == 3 ? TRIANGLE_ALIGNMENT : RECTANGLE_ALIGNMENT;
  const Vector zero = vector_splat(0), weight = alignment * doubt * doubt * doubt;
  Vector mean[2] = {zero, zero};
  EACH (i, SLOPE_MODES)
    add_orientation(inverse_size * gradient->axis[0][i], inverse_size * gradient->axis[1][i], mean);
  for (int q = 0; q < POINTS; q++) {
    const Vector p[2] = {values->gradient[0][q], values->gradient[1][q]};
    Vector sum[2] = {weight * mean[0], weight * mean[1]};
    add_orientation(inverse_size * p[0], inverse_size * p[1], sum);
    const Vector longer = vector_sqrt(dot(sum, sum)) + vector_abs(sum[0]);
    const Vector main_axis[2] = {if_above(sum[0], zero, longer, sum[1]),
                                 if_above(sum[0], zero, sum[1], longer)};
    const Vector square = dot(main_axis, main_axis), length = vector_sqrt(dot(p, p) / square);
    const Vector factor = if_above(zero, dot(main_axis, p), -length, length);
    const LaneSet turns = lanes_above(doubt, zero) & lanes_above(square, vector_splat(1e-30));
    EACH (axis, 2) values->gradient[axis][q] = if_lane(turns, factor * main_axis[axis], p[axis]);
  }
}

/* The extremes, over the cell, of the eigenvalues of -dH/d(Hessian) and of their difference. */
typedef struct {
  Vector least, greatest, spread;
} Diffusivity;

INLINE Diffusivity cell_diffusivity(JOB, const Results *results) {
  Diffusivity found = {vector_splat(0), vector_splat(0), vector_splat(0)};
  for (int q = 0; q < POINTS; q++) {
    const Vector xx = results->value[RESULT_BY_PXX][q], yy = results->value[RESULT_BY_PYY][q];
    const Vector deviation[2] = {xx - yy, results->value[RESULT_BY_PXY][q]};
    const Vector sum = -(xx + yy), difference = vector_sqrt(dot(deviation, deviation));
    found.least = vector_min(0.5 * (sum - difference), found.least);
    found.greatest = vector_max(0.5 * (sum + difference), found.greatest);
    found.spread = vector_max(difference, found.spread);
  }
  return found;
}

/* Where diffusion has a weak direction, nothing else damps the jumps across it. */
INLINE void add_jump_damping(JOB, const Surroundings *around, Vector strength, Vector *term) {
  for (int face = 0; face < FACES; face++) {
    const Vector weight = strength * around->scale[face] * around->scale[face];
    Vector flux[FACE_ROOM];
    EACH (m, FACE_MODES) flux[m] = weight * around->jumps[face].jump[m];
    multiply_add(&TABLES.lift[face], MODES, FACE_MODES, flux, term);
  }
}

/* Curvature flow sharpens the edges of a valley's floor into kinks, which are the source of the
 * noise. A penalty on the jumps of the normal slope rounds them, and leaves the cell's mean. */
INLINE void add_kink_damping(JOB, const Cell *cell, const Surroundings *around, Vector spread,
                             Vector doubt, Vector *term) {
  const Vector zero = vector_splat(0);
  const Vector strength = KINK_DAMPING / (SIZE(degree) * SIZE(degree)) * spread *
                          vector_min(KINK_DAMPING_ONSET * doubt, vector_splat(1));
  Vector flow[2][MODE_ROOM], damping[MODE_ROOM];
  EACH (i, SLOPE_MODES) flow[0][i] = flow[1][i] = zero;
  for (int face = 0; face < FACES; face++) {
    const FaceJumps *jumps = &around->jumps[face];
    Vector kink[FACE_ROOM], lift[MODE_ROOM];
    EACH (m, FACE_SLOPE_MODES) kink[m] = jumps->slope[1][m] - jumps->slope[0][m];
    multiply_looped(&TABLES.lift[face], SLOPE_MODES, FACE_SLOPE_MODES, kink, false, lift);
    EACH (axis, 2) {
      const Vector weight = dot(around->normal[face], cell->geometry + CELL_GRADIENTS + 2 * axis);
      EACH (i, SLOPE_MODES) flow[axis][i] = mul_add(weight, lift[i], flow[axis][i]);
    }
  }
  EACH (axis, 2)
    multiply_looped(&TABLES.derivative_transposed[axis], MODES, SLOPE_MODES, flow[axis], axis > 0,
                    damping);
  EACH (i, MODES) term[i] = if_above(doubt, zero, mul_add(strength, damping[i], term[i]), term[i]);
}

INLINE void measure_diffusion(JOB, const Cell *cell, const Surroundings *around,
                              Diffusivity diffusivity, const Vector *term, Maxima *maxima) {
  const LaneSet live = cell->lanes->live;
  Vector per_area = vector_splat(0), sum = vector_splat(0); /* 1 / inradius^2 if regular */
  EACH (face, FACES) per_area += 0.25 * FACES * around->scale[face] * around->scale[face];
  const Vector forward = job->hessian.penalty_cost * diffusivity.greatest +
                         job->hessian.damping_cost * diffusivity.spread;
  const Vector backward = if_lane(live, -diffusivity.least * per_area, vector_splat(0));
  maxima_note(maxima, MEASURE_DIFFUSION, live, forward * per_area);
  maxima_note(maxima, MEASURE_BACKWARD, live, backward);
  Vector *worst = (Vector *)job->backward + cell->block;
  *worst = vector_max(backward, *worst);
  EACH (i, MODES) sum += term[i];
  maxima_note(maxima, MEASURE_NOT_FINITE, live, 1 - vector_equal(0 * sum, vector_splat(0)));
}

/* Fills `term`, which is to be added to the rate. */
RARE __attribute__((unused)) void second_order_term(JOB, const Cell *whole,
                                                    const double *own_traces,
                                                    Vector term[MODE_ROOM], Maxima *maxima) {
  CellBlock attached = *whole->lanes;
  EACH (face, FACES) attached.detached[face] = 0;
  Cell cell = *whole;
  cell.lanes = &attached;

  Surroundings around;
  Gradient gradient;
  PointValues values;
  Vector hessian[HESSIAN_ENTRIES][POINT_ROOM];
  gather_with_mirrors(job, &cell, own_traces, &around);
  lifted_gradient(job, &around, &gradient);
  hessian_at_points(job, &cell, &around, &gradient, hessian);
  Arguments arguments = cell_arguments(job, &cell, &gradient, SLOPE_MODES, &values);
  EACH (entry, HESSIAN_ENTRIES) arguments.value[ARGUMENT_PXX + entry] = hessian[entry];

  const Vector inverse_size = vector_inverse(gradient_size(job, &gradient));
  const Vector doubt = direction_doubt(job, &around, inverse_size);
  const bool doubtful = any_above(doubt, vector_splat(0));
  if (doubtful) align_gradients(job, &gradient, inverse_size, doubt, &values);

  Results results;
  hamiltonian_run(job, RESULT_BY_PYY, POINTS, arguments, &results);
  multiply_dense(TABLES.from_points, MODES, POINTS, results.value[RESULT_ADDED_RATE], term);
  const Diffusivity diffusivity = cell_diffusivity(job, &results);
  add_jump_damping(job, &around, job->hessian.damping * diffusivity.spread, term);
  if (doubtful) add_kink_damping(job, &cell, &around, diffusivity.spread, doubt, term);
  if (job->stage.measure) measure_diffusion(job, &cell, &around, diffusivity, term, maxima);
}

#endif
