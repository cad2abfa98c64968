/* H and its derivatives at a batch of points, and bounds on its speeds.
 *
 * The file that includes the kernel defines hamiltonian_run, compiled or interpreted. */
#ifndef HJDG_KERNEL_SIMD_HAMILTONIAN_H
#define HJDG_KERNEL_SIMD_HAMILTONIAN_H

#include "kernel/simd/algebra.h"

#define BATCH_ROOM (POINT_ROOM > FACE_ROOM ? POINT_ROOM : FACE_ROOM)

typedef struct {
  const Vector *value[ARGUMENT_COEFFICIENTS]; /* phi is read only if H uses it */
  const Vector *coefficients;                 /* [coefficient][point] */
} Arguments;

typedef struct {
  Vector value[RESULTS][BATCH_ROOM];
} Results;

/* Fills the results up to and including `last`, at `count` points. */
INLINE void hamiltonian_run(const KernelJob *job, int last, int count, Arguments arguments,
                            Results *results);

INLINE bool varies_in_cell(JOB) { return FORM(coefficients) > 0 || FORM(uses_phi); }

/* A range of gradients, or of velocities dH/dp. */
typedef struct {
  Vector low[2], high[2];
} Box;

INLINE Box box_empty(void) {
  const Vector far = vector_splat(__builtin_inf());
  return (Box){{far, far}, {-far, -far}};
}

INLINE void box_include(Box *box, Vector x, Vector y) {
  box->low[0] = vector_min(x, box->low[0]);
  box->high[0] = vector_max(x, box->high[0]);
  box->low[1] = vector_min(y, box->low[1]);
  box->high[1] = vector_max(y, box->high[1]);
}

INLINE Vector box_reach(const Box *box, int axis) {
  return vector_max(box->high[axis], -box->low[axis]);
}

INLINE Vector box_size(const Box *box) { return vector_max(box_reach(box, 0), box_reach(box, 1)); }

/* Half the diagonal. */
INLINE Vector box_radius(const Box *box) {
  const Vector side[2] = {box->high[0] - box->low[0], box->high[1] - box->low[1]};
  return 0.5 * vector_sqrt(dot(side, side));
}

/* A box is sampled at its corners, and then at inner points that all differ in both
 * coordinates and along both diagonals. */
enum {
  BOX_CORNERS = 4,
  BOX_INNER_POINTS = 11,
  BOX_STRIDE = 3,
  BOX_SAMPLES = BOX_CORNERS + BOX_INNER_POINTS
};

INLINE Vector box_sample(const Box *box, int sample, int axis) {
  if (sample < BOX_CORNERS) return sample >> axis & 1 ? box->high[axis] : box->low[axis];
  const int place = (sample - BOX_CORNERS) * (axis ? BOX_STRIDE : 1) % BOX_INNER_POINTS;
  const Vector fraction = vector_splat((place + 0.5) / BOX_INNER_POINTS);
  return mul_add(fraction, box->high[axis] - box->low[axis], box->low[axis]);
}

/* The velocities dH/dp at the samples of `gradients`. The samples take the cell's
 * points in turn for phi and the coefficients, which `at_points` holds. */
INLINE Box box_velocities(JOB, const Box *gradients, Arguments at_points) {
  const int batch = varies_in_cell(job) ? POINTS : BOX_CORNERS;
  Box velocities = box_empty();
  for (int first = 0; first < BOX_SAMPLES; first += batch) {
    Vector p[2][BATCH_ROOM];
    EACH (axis, 2) {
      EACH (i, batch) p[axis][i] = box_sample(gradients, (first + i) % BOX_SAMPLES, axis);
      at_points.value[axis] = p[axis];
    }
    Results results;
    hamiltonian_run(job, RESULT_BY_PY, batch, at_points, &results);
    EACH (i, batch)
      box_include(&velocities, results.value[RESULT_BY_PX][i], results.value[RESULT_BY_PY][i]);
  }
  return velocities;
}

#endif
