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
    Vector(*slope)[FACE_ROOM] = around->seam[face].slope;
    EACH (m, FACE_SLOPE_MODES)
      slope[1][m] = if_lane(cell->lanes->outflow[face], -slope[0][m], slope[1][m]);
  }
}

/* xx, xy and yy at the cell's points. */
INLINE void hessian_at_points(JOB, const Cell *cell, const Surroundings *around,
                              Vector hessian[HESSIAN_ENTRIES][POINT_ROOM]) {
  _Pragma("GCC unroll 1") for (int entry = 0; entry < HESSIAN_ENTRIES; entry++) {
    const Vector mixed = vector_splat(entry == 1 ? 0.5 : 0);
    const Tensor tensor = {{{vector_splat(entry == 0), mixed}, {mixed, vector_splat(entry == 2)}}};
    Vector modes[MODE_ROOM];
    cell_diffusion(job, cell, around, &tensor, job->hessian.penalty, modes);
    multiply_dense(TABLES.to_points, POINTS, MODES, modes, hessian[entry]);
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
    EACH (m, FACE_MODES) flux[m] = weight * around->seam[face].jump[m];
    multiply_add(&TABLES.lift[face], MODES, FACE_MODES, flux, term);
  }
}

INLINE void measure_diffusion(JOB, const Cell *cell, const Surroundings *around,
                              Diffusivity diffusivity, const Vector *term, Gauge *gauge) {
  const LaneSet live = cell->lanes->live;
  Vector per_area = vector_splat(0), sum = vector_splat(0); /* 1 / inradius^2 if regular */
  EACH (face, FACES) per_area += 0.25 * FACES * around->scale[face] * around->scale[face];
  const Vector forward = job->hessian.penalty_cost * diffusivity.greatest +
                         job->hessian.damping_cost * diffusivity.spread;
  const Vector backward = if_lane(live, -diffusivity.least * per_area, vector_splat(0));
  gauge_note(gauge, MEASURE_DIFFUSION, live, forward * per_area);
  gauge_note(gauge, MEASURE_BACKWARD, live, backward);
  Vector *worst = (Vector *)job->backward + cell->block;
  *worst = vector_max(backward, *worst);
  EACH (i, MODES) sum += term[i];
  gauge_note(gauge, MEASURE_NOT_FINITE, live, 1 - vector_equal(0 * sum, vector_splat(0)));
}

/* Fills `term`, which is to be added to the rate. */
RARE __attribute__((unused)) void second_order_term(JOB, const Cell *whole,
                                                    const double *own_traces,
                                                    Vector term[MODE_ROOM], Gauge *gauge) {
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
  hessian_at_points(job, &cell, &around, hessian);
  Arguments arguments = cell_arguments(job, &cell, &gradient, SLOPE_MODES, &values);
  EACH (entry, HESSIAN_ENTRIES) arguments.value[ARGUMENT_PXX + entry] = hessian[entry];

  Results results;
  hamiltonian_run(job, RESULT_BY_PYY, POINTS, arguments, &results);
  multiply_dense(TABLES.from_points, MODES, POINTS, results.value[RESULT_ADDED_RATE], term);
  const Diffusivity diffusivity = cell_diffusivity(job, &results);
  add_jump_damping(job, &around, job->hessian.damping * diffusivity.spread, term);
  if (job->stage.measure) measure_diffusion(job, &cell, &around, diffusivity, term, gauge);
}

#endif
