/* The maxima that control the step and detect a breakdown. */
#ifndef HJDG_KERNEL_SIMD_MEASURE_H
#define HJDG_KERNEL_SIMD_MEASURE_H

#include "kernel/simd/cell.h"

typedef struct {
  Vector largest[MEASURES];
} Maxima;

INLINE void maxima_reset(Maxima *maxima) {
  for (int measure = 0; measure < MEASURES; measure++)
    maxima->largest[measure] = vector_splat(measure_of_nothing(measure));
}

INLINE void maxima_note(Maxima *maxima, Measure measure, LaneSet lanes, Vector value) {
  maxima->largest[measure] =
      if_lane(lanes, vector_max(value, maxima->largest[measure]), maxima->largest[measure]);
}

INLINE Vector largest_size(int count, const Vector *values) {
  Vector largest = vector_splat(0);
  EACH (i, count) largest = vector_max(vector_abs(values[i]), largest);
  return largest;
}

INLINE Vector largest_length(int count, const Vector *x, const Vector *y) {
  Vector largest = vector_splat(0);
  EACH (i, count) largest = vector_max(mul_add(x[i], x[i], y[i] * y[i]), largest);
  return vector_sqrt(largest);
}

/* The sum of |coefficient| over the modes of this total degree and above. */
INLINE Vector size_from_degree(JOB, const Cell *cell, int degree) {
  const int first = DIMENSION == 1 ? degree : degree * (degree + 1) / 2;
  Vector sum = vector_splat(0);
  EACH (i, MODES - first) sum += vector_abs(cell->modes[first + i]);
  return sum;
}

/* What the errors in space and in time grow with, where the method in time has the lower order. */
INLINE void measure_errors(JOB, const Cell *cell, Vector advection, Maxima *maxima) {
  const int order_in_time = 4;
  if (SIZE(degree) < order_in_time) return;
  const Vector squared = advection * advection;
  maxima_note(maxima, MEASURE_TOP_MODES, cell->lanes->live,
              size_from_degree(job, cell, SIZE(degree)));
  maxima_note(maxima, MEASURE_FOURTH_ORDER, cell->lanes->live,
              size_from_degree(job, cell, order_in_time) * squared * squared);
}

/* Where viscosity holds the kinks the monotone step is seldom taken, and may be a little longer.
 * Not with corners: their bounds have no slack, so a node that lags condemns its neighbours. */
INLINE void mark_suspects(JOB, const Cell *cell, LaneSet lanes, Vector advection, Maxima *maxima) {
  const double weight = job->viscous && !job->sensor.corners ? 0.88 : 1;
  if (!job->sensor.guarded) return;
  job->plan->cell_blocks[cell->block].suspect |= lanes & cell->lanes->live;
  maxima_note(maxima, MEASURE_SUSPECT, lanes & cell->lanes->live, weight * advection);
}

/* At a corner of H, as |grad phi| has on a plateau, the slightest ripple turns the velocity, and H
 * rectifies it into a drift. So there the size of the ripple must not matter. */
INLINE LaneSet turning_lanes(JOB, const Box *velocities, Vector gradient) {
  return lanes_above(box_radius(velocities), job->sensor.turning * box_size(velocities)) &
         lanes_above(gradient, vector_splat(job->sensor.least_gradient));
}

INLINE void measure_cell(JOB, const Cell *cell, Arguments at_points, const Vector *rate,
                         Maxima *maxima) {
  const LaneSet live = cell->lanes->live;
  Results results;
  hamiltonian_run(job, RESULT_BY_PHI, POINTS, at_points, &results);
  const Vector speed =
      largest_length(POINTS, results.value[RESULT_BY_PX], results.value[RESULT_BY_PY]);
  const Vector advection = speed * inverse_width(job, cell->geometry);
  maxima_note(maxima, MEASURE_ADVECTION, live, advection);
  measure_errors(job, cell, advection, maxima);
  if (FORM(uses_phi))
    maxima_note(maxima, MEASURE_REACTION, live, largest_size(POINTS, results.value[RESULT_BY_PHI]));
  const Vector gradient =
      largest_length(POINTS, at_points.value[ARGUMENT_PX], at_points.value[ARGUMENT_PY]);
  maxima_note(maxima, MEASURE_GRADIENT, live, gradient);
  if (job->sensor.corners) {
    Box velocities = box_empty();
    EACH (q, POINTS)
      box_include(&velocities, results.value[RESULT_BY_PX][q], results.value[RESULT_BY_PY][q]);
    mark_suspects(job, cell, turning_lanes(job, &velocities, gradient), advection, maxima);
  }

  const int count = varies_in_cell(job) ? POINTS : 1;
  Vector flat[POINT_ROOM];
  EACH (q, count) flat[q] = vector_splat(0);
  at_points.value[ARGUMENT_PX] = at_points.value[ARGUMENT_PY] = flat;
  hamiltonian_run(job, RESULT_H, count, at_points, &results);
  maxima_note(maxima, MEASURE_SOURCE, live, largest_size(count, results.value[RESULT_H]));

  Vector sum = size_from_degree(job, cell, 0);
  maxima_note(maxima, MEASURE_AMPLITUDE, live, sum);
  maxima_note(maxima, MEASURE_HIGHEST, live, cell->modes[0]);
  maxima_note(maxima, MEASURE_LOWEST, live, -cell->modes[0]);
  EACH (i, MODES) sum += rate[i];
  maxima_note(maxima, MEASURE_NOT_FINITE, live, 1 - vector_equal(0 * sum, vector_splat(0)));
}

INLINE void maxima_report(const Maxima *maxima, KernelReport *report) {
  for (int measure = 0; measure < MEASURES; measure++)
    for (int lane = 0; lane < LANES; lane++)
      if (maxima->largest[measure][lane] > report->largest[measure])
        report->largest[measure] = maxima->largest[measure][lane];
}

#endif
