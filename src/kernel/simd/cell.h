/* A block of cells: its geometry, gradient and traces. */
#ifndef HJDG_KERNEL_SIMD_CELL_H
#define HJDG_KERNEL_SIMD_CELL_H

#include "kernel/simd/hamiltonian.h"

#define CELL_VALUES (CELL_HEIGHTS + FACES)
#define TRACE_BLOCK_SIZE record_block_size(TRACE_VALUES, LANES)
#define RECORD_BLOCK_SIZE (RECORDS_PER_SIDE(FORM(scheme)) * record_block_size(FACE_MODES, LANES))

/* What the third pass knows of a block. */
typedef struct {
  LocalIndex block;
  const CellBlock *lanes;
  const Vector *modes, *geometry, *coefficients;
  bool skipped_faces; /* there was no second pass, and the traces hold no slopes */
} Cell;

typedef struct {
  Vector axis[2][MODE_ROOM];
} Gradient;

/* phi and a gradient at the cell's points. */
typedef struct {
  Vector gradient[2][POINT_ROOM], phi[POINT_ROOM];
} PointValues;

/* The face modes of phi, then those of its outward derivative. */
typedef struct {
  Vector value[2 * FACE_ROOM + ROW_GROUP];
} Trace;

/* Outward, of length |face| / |cell|. */
INLINE void scaled_normal(JOB, const Vector *geometry, int face, Vector normal[2]) {
  const Point reference = TABLES.normal[face];
  EACH (axis, 2) {
    const Vector first = geometry[CELL_GRADIENTS + axis],
                 second = geometry[CELL_GRADIENTS + 2 + axis];
    normal[axis] = reference.y == 0   ? reference.x * first
                   : reference.x == 0 ? reference.y * second
                                      : reference.x * first + reference.y * second;
  }
}

/* |face| / |cell| */
INLINE Vector face_scale(JOB, const Vector *geometry, int face) {
  Vector normal[2];
  scaled_normal(job, geometry, face, normal);
  return dot(normal, normal) * geometry[CELL_HEIGHTS + face];
}

/* On a segment, 1 / length. */
INLINE Vector inverse_inradius(JOB, const Vector *geometry) {
  Vector sum = face_scale(job, geometry, 0);
  EACH (face, FACES - 1) sum += face_scale(job, geometry, face + 1);
  return 0.5 * sum;
}

/* The fastest that a flow of unit speed, in any direction, replaces the cell's content. */
INLINE Vector inverse_width(JOB, const Vector *geometry) {
  const Vector first = face_scale(job, geometry, 0), second = face_scale(job, geometry, 1);
  if (FACES == 2) return first;
  if (FACES == 4) return vector_sqrt(first * first + second * second);
  return vector_max(vector_max(first, second), face_scale(job, geometry, 2));
}

/* Fills the slope modes. */
INLINE void cell_gradient(JOB, const Vector *modes, const Vector *geometry, Gradient *gradient) {
  Gradient reference;
  EACH (axis, 2)
    multiply(&TABLES.derivative[axis], SLOPE_MODES, MODES, modes, reference.axis[axis]);
  EACH (i, SLOPE_MODES) {
    EACH (axis, 2)
      gradient->axis[axis][i] = mul_add(reference.axis[0][i], geometry[CELL_GRADIENTS + axis],
                                        reference.axis[1][i] * geometry[CELL_GRADIENTS + 2 + axis]);
  }
}

INLINE void cell_trace(JOB, const Vector *modes, const Vector *geometry, const Gradient *gradient,
                       int face, Trace *trace) {
  Vector normal[2], slope[MODE_ROOM];
  scaled_normal(job, geometry, face, normal);
  EACH (axis, 2) normal[axis] *= geometry[CELL_HEIGHTS + face];
  EACH (i, SLOPE_MODES)
    slope[i] = mul_add(normal[0], gradient->axis[0][i], normal[1] * gradient->axis[1][i]);
  multiply(&TABLES.trace[face], FACE_MODES, MODES, modes, trace->value);
  multiply(&TABLES.trace[face], FACE_SLOPE_MODES, SLOPE_MODES, slope, trace->value + FACE_MODES);
}

/* `gradient` has `gradient_modes` modes. */
INLINE Arguments cell_arguments(JOB, const Cell *cell, const Gradient *gradient, int gradient_modes,
                                PointValues *values) {
  EACH (axis, 2)
    multiply_dense(TABLES.to_points, POINTS, gradient_modes, gradient->axis[axis],
                   values->gradient[axis]);
  if (FORM(uses_phi)) multiply_dense(TABLES.to_points, POINTS, MODES, cell->modes, values->phi);
  return (Arguments){{values->gradient[0], values->gradient[1], values->phi}, cell->coefficients};
}

/* rate = -(the projection of H) */
INLINE void project_hamiltonian(JOB, Arguments arguments, Vector *rate) {
  Results results;
  Vector negated[POINT_ROOM];
  hamiltonian_run(job, RESULT_H, POINTS, arguments, &results);
  EACH (q, POINTS) negated[q] = -results.value[RESULT_H][q];
  multiply_dense(TABLES.from_points, MODES, POINTS, negated, rate);
}

INLINE const int32_t *cell_record_offsets(JOB, const Cell *cell, int face) {
  return job->plan->cell_records + ((int64_t)cell->block * FACES + face) * LANES;
}

INLINE const int32_t *cell_across_offsets(JOB, const Cell *cell, int face) {
  return job->plan->cell_across + ((int64_t)cell->block * FACES + face) * LANES;
}

INLINE void clear_where_cut(JOB, const Cell *cell, int face, Vector record[FACE_ROOM]) {
  if (__builtin_expect(!cell->lanes->cut[face], true)) return;
  EACH (m, FACE_MODES) record[m] = if_lane(cell->lanes->cut[face], vector_splat(0), record[m]);
}

/* What the second pass left for one face of the cell. */
INLINE void cell_record(JOB, const Cell *cell, int face, Vector record[FACE_ROOM]) {
  records_gather(FACE_MODES, job->plan->work, cell_record_offsets(job, cell, face), record);
  clear_where_cut(job, cell, face, record);
}

#endif
