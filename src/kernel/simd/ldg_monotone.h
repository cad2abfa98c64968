/* The local DG scheme on an interval, with the Godunov or the Engquist-Osher Hamiltonian. */
#ifndef HJDG_KERNEL_SIMD_LDG_MONOTONE_H
#define HJDG_KERNEL_SIMD_LDG_MONOTONE_H

#include "kernel/simd/ldg.h"
#include "kernel/simd/monotone.h"

/* Face 0 is on the left, so each face's jump enters the derivative from its own side. */
RARE void ldg_monotone_cell(JOB, const Cell *cell, Vector *rate, Maxima *maxima) {
  Lifts lifts;
  Batch one_sided[2], value;
  PointValues values;
  Arguments arguments;
  for (int face = 0; face < 2; face++) {
    lift_record(job, cell, face, &lifts);
    Gradient gradient = {0};
    cell_gradient(job, cell->modes, cell->geometry, &gradient);
    add_lift(job, &lifts, face, 2 * lifts.half_normal[face][0], gradient.axis[0]);
    arguments = cell_arguments(job, cell, &gradient, MODES, &values);
    EACH (q, POINTS) one_sided[face].at[q] = values.gradient[0][q];
  }
  const Vector speed = monotone_hamiltonian(job, &one_sided[0], &one_sided[1], arguments, &value);
  EACH (q, POINTS) value.at[q] = -value.at[q];
  multiply(TABLES.from_points, MODES, POINTS, value.at, rate);
  for (int face = 0; face < 2; face++)
    add_lift(job, &lifts, face,
             if_lane(cell->lanes->holds_flux[face], vector_splat(1), vector_splat(0)), rate);
  if (!job->stage.measure) return;
  EACH (q, POINTS) values.gradient[0][q] = 0.5 * (one_sided[0].at[q] + one_sided[1].at[q]);
  measure_cell(job, cell, arguments, rate, maxima);
  maxima_note(maxima, MEASURE_ADVECTION, cell->lanes->live,
              speed * inverse_width(job, cell->geometry));
}

#endif
