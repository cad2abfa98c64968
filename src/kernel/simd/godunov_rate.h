/* The monotone Hamiltonian of any H on the lattice: Godunov's, in the form of Bardi and Osher.
 *
 * It needs the one-sided slopes along x and y. On any mesh each lies in some subcell, and rises
 * with the values at that subcell's other nodes. */
#ifndef HJDG_KERNEL_SIMD_GODUNOV_RATE_H
#define HJDG_KERNEL_SIMD_GODUNOV_RATE_H

#include "kernel/simd/lattice_block.h"

enum { INTERVAL_SAMPLES = 2 * ROW_GROUP };

RARE void share_slopes(JOB, const LatticeBlock *block, const SubcellGroup *group,
                       NodeShares *shares) {
  for (int i = 0; i < ROW_GROUP; i++)
    for (int way = 0; way < 2 * DIMENSION; way++) {
      const double sense = way % 2 ? -1 : 1;
      LaneSet inwards[3];
      points_inwards(job, block, group->subcell[i], vector_splat(way < 2 ? sense : 0),
                     vector_splat(way < 2 ? 0 : sense), inwards);
      EACH (corner, DIMENSION + 1)
        share_raise(shares, group->subcell[i].node[corner], NODE_SLOPES + way, inwards[corner],
                    sense * group->centre.gradient[way / 2][i]);
    }
}

/* The slopes between the backward one and the forward one. Godunov's Hamiltonian takes the least H
 * over them where they rise, and otherwise the greatest. */
typedef struct {
  Vector sample[INTERVAL_SAMPLES];
  Vector sign; /* -1 for the least */
} Interval;

/* Beyond a wall phi is level. If H has one sign, phi can only fall or only rise, and nothing from
 * beyond may bring that about: there it is far higher or far lower instead. */
INLINE Interval one_sided_slopes(JOB, const Vector record[NODE_RECORD], int axis) {
  const double far = 8;
  const Vector none = vector_splat(-__builtin_inf()), *slopes = record + NODE_SLOPES + 2 * axis;
  const Vector beyond = (axis < DIMENSION ? far * job->check->sign : 0) * record[NODE_GRADIENT];
  const Vector forward = if_above(slopes[0], none, slopes[0], beyond);
  const Vector backward = -if_above(slopes[1], none, slopes[1], beyond);
  Interval interval = {.sign = if_above(forward, backward, vector_splat(-1), vector_splat(1))};
  for (int i = 0; i < INTERVAL_SAMPLES - 1; i++)
    interval.sample[i] = backward + (double)i / (INTERVAL_SAMPLES - 2) * (forward - backward);
  /* Many an H has a corner at 0. */
  interval.sample[INTERVAL_SAMPLES - 1] = vector_max(
      vector_min(backward, forward), vector_min(vector_splat(0), vector_max(backward, forward)));
  return interval;
}

RARE Vector godunov_hamiltonian(JOB, const LatticeBlock *block, int node,
                                const Vector record[NODE_RECORD]) {
  const Interval x = one_sided_slopes(job, record, 0), y = one_sided_slopes(job, record, 1);
  Trials trials = {.point = {node, node, node, node}};
  Vector outer = vector_splat(-__builtin_inf());
  for (int row = 0; row < (DIMENSION == 1 ? 1 : INTERVAL_SAMPLES); row++) {
    Vector inner = vector_splat(-__builtin_inf());
    for (int first = 0; first < INTERVAL_SAMPLES; first += ROW_GROUP) {
      EACH (i, ROW_GROUP) {
        trials.gradient[0][i] = x.sample[first + i];
        trials.gradient[1][i] = y.sample[row];
      }
      trials_run(job, block, &trials);
      EACH (i, ROW_GROUP) inner = vector_max(x.sign * trials.h[i], inner);
    }
    outer = vector_max(y.sign * x.sign * inner, outer);
  }
  return y.sign * outer;
}

#endif
