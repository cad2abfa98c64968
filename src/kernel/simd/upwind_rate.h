/* The monotone Hamiltonian of a convex H on the lattice; a concave one is its mirror image.
 *
 * H is taken as constant in each subcell. A convex H is the best of all the velocities by which a
 * value can reach the node. That velocity comes through a subcell, as dH/dp at its gradient, or
 * along an edge, with the slope across the edge at which H is least. NODE_MOVING is the largest H
 * among those that do lead to the node. If none does, the value stays where it is, and NODE_RESTING
 * holds minus the least H. Nothing comes through a wall, which makes it a state constraint. */
#ifndef HJDG_KERNEL_SIMD_UPWIND_RATE_H
#define HJDG_KERNEL_SIMD_UPWIND_RATE_H

#include "kernel/simd/lattice_block.h"

/* H times the convexity at one slope across an edge, with its derivative by that slope, and the
 * speed along the edge. */
typedef struct {
  Vector slope, h, rise, speed;
} Probe;

/* The same edge of each subcell of a group. A segment has only the slope across, which stands for
 * the whole one. */
typedef struct {
  const SubcellGroup *subcells;
  Vector along[ROW_GROUP][2], across[ROW_GROUP][2]; /* of unit length; the second points inwards */
  Vector slope[ROW_GROUP];
} EdgeGroup;

INLINE void probe_edges(JOB, const LatticeBlock *block, const EdgeGroup *edges,
                        Probe probes[ROW_GROUP]) {
  const double convexity = job->check->convexity;
  Trials trials;
  EACH (i, ROW_GROUP) {
    trials.point[i] = edges->subcells->centre.point[i];
    EACH (axis, 2)
      trials.gradient[axis][i] =
          mul_add(edges->slope[i], edges->along[i][axis], probes[i].slope * edges->across[i][axis]);
  }
  trials_run(job, block, &trials);
  EACH (i, ROW_GROUP) {
    const Vector velocity[2] = {trials.velocity[0][i], trials.velocity[1][i]};
    probes[i].h = convexity * (trials.h[i] - edges->subcells->flat[i]);
    probes[i].rise = convexity * dot(velocity, edges->across[i]);
    probes[i].speed = dot(velocity, edges->along[i]);
  }
}

INLINE Probe probe_if(LaneSet lanes, Probe yes, Probe no) {
  return (Probe){if_lane(lanes, yes.slope, no.slope), if_lane(lanes, yes.h, no.h),
                 if_lane(lanes, yes.rise, no.rise), if_lane(lanes, yes.speed, no.speed)};
}

/* Where the tangents at the two ends of a bracket meet. Its H is that of the mixture of their
 * velocities which runs along the edge, so it never overstates the least H. */
INLINE Probe tangents_meet(Probe near, Probe far) {
  const Vector inverse = vector_inverse(near.rise - far.rise), width = far.slope - near.slope;
  const Vector offset = (far.h - near.h - far.rise * width) * inverse;
  return (Probe){near.slope + offset, mul_add(near.rise, offset, near.h), vector_splat(0),
                 mul_add(near.rise * inverse, far.speed - near.speed, near.speed)};
}

/* Moves the probes of the lanes `searching` to the least H within `reach`, by cutting planes: exact
 * after a few for an H with corners. Leaves in `searching` the lanes that have no least H there. */
RARE void find_least(JOB, const LatticeBlock *block, const EdgeGroup *edges,
                     const Vector reach[ROW_GROUP], LaneSet searching[ROW_GROUP],
                     Probe least[ROW_GROUP]) {
  const int cuts = DIMENSION == 1 ? 10 : 5;
  const Vector zero = vector_splat(0);
  Probe near[ROW_GROUP], far[ROW_GROUP], middle[ROW_GROUP];
  LaneSet found[ROW_GROUP], any = 0;
  for (int i = 0; i < ROW_GROUP; i++) {
    near[i] = least[i];
    far[i].slope = -vector_sign(near[i].rise) * reach[i];
  }
  probe_edges(job, block, edges, far);
  for (int i = 0; i < ROW_GROUP; i++) {
    found[i] = searching[i] & ~lanes_above(vector_sign(near[i].rise) * far[i].rise, zero);
    searching[i] &= ~found[i];
    any |= found[i];
  }
  for (int cut = 0; any && cut <= cuts; cut++) {
    for (int i = 0; i < ROW_GROUP; i++) {
      middle[i] = tangents_meet(near[i], far[i]);
      least[i] = probe_if(found[i], middle[i], least[i]);
    }
    if (cut == cuts) break;
    probe_edges(job, block, edges, middle);
    for (int i = 0; i < ROW_GROUP; i++) {
      const LaneSet short_of = lanes_above(vector_sign(near[i].rise) * middle[i].rise, zero);
      near[i] = probe_if(short_of, middle[i], near[i]);
      far[i] = probe_if(short_of, far[i], middle[i]);
    }
  }
}

INLINE void group_edges(JOB, const LatticeBlock *block, const SubcellGroup *group, int edge,
                        EdgeGroup *edges) {
  Vector unit[2];
  EACH (axis, 2)
    unit[axis] = edge == 0   ? block->step[0][axis]
                 : edge == 1 ? block->step[1][axis] - block->step[0][axis]
                             : -block->step[1][axis];
  const Vector inverse_length = 1 / vector_sqrt(dot(unit, unit));
  edges->subcells = group;
  EACH (i, ROW_GROUP) {
    const Subcell subcell = group->subcell[i];
    const Vector scale = (double)subcell.sense * inverse_length;
    EACH (axis, 2) edges->along[i][axis] = DIMENSION == 1 ? vector_splat(0) : scale * unit[axis];
    edges->across[i][0] = DIMENSION == 1 ? vector_splat(1) : -edges->along[i][1];
    edges->across[i][1] = edges->along[i][0];
    edges->slope[i] = inverse_length * (block->value[subcell.node[(edge + 1) % 3]] -
                                        block->value[subcell.node[edge]]);
  }
}

INLINE LaneSet lies_on_open_face(JOB, const LatticeBlock *block, Subcell subcell, int edge) {
  LaneSet open = 0;
  for (int i = edge; i <= edge + (DIMENSION == 1); i++)
    if (subcell.face[i] != NO_FACE) open |= block->lanes->open[subcell.face[i]];
  return open;
}

/* Inside the mesh, a least H matters only between the slopes on the edge's two sides. At a wall
 * with none, if the flow enters whatever the slope, the slope across the wall is taken as 0. */
INLINE void share_edge(JOB, const LatticeBlock *block, const SubcellGroup *group, int edge,
                       NodeShares *shares) {
  const double beyond_wall = 8; /* times the gradient, as for the walls of the scheme itself */
  const Vector zero = vector_splat(0);
  EdgeGroup edges;
  Probe least[ROW_GROUP];
  LaneSet searching[ROW_GROUP], open[ROW_GROUP], any = 0;
  group_edges(job, block, group, edge, &edges);
  EACH (i, ROW_GROUP) least[i].slope = zero;
  probe_edges(job, block, &edges, least);
  EACH (i, ROW_GROUP) {
    any |= searching[i] =
        lanes_above(vector_abs(least[i].rise), ALONG_EDGE * vector_abs(least[i].speed));
    open[i] = lies_on_open_face(job, block, group->subcell[i], edge);
  }
  if (any) {
    Vector reach[ROW_GROUP];
    EACH (i, ROW_GROUP) {
      const Vector size =
          vector_abs(group->centre.gradient[0][i]) + vector_abs(group->centre.gradient[1][i]);
      reach[i] = if_lane(open[i], beyond_wall * (size + job->gradient_scale), size);
    }
    find_least(job, block, &edges, reach, searching, least);
  }
  EACH (i, ROW_GROUP) {
    const LaneSet found = ALL_LANES & ~searching[i];
    const LaneSet entering = lanes_above((double)job->check->convexity * least[i].rise, zero);
    EACH (end, 2) {
      const int node = group->subcell[i].node[(edge + end) % 3];
      const LaneSet arrives = lanes_above(end ? least[i].speed : -least[i].speed, zero);
      share_raise(shares, node, NODE_MOVING, arrives & (found | (open[i] & entering)), least[i].h);
      share_raise(shares, node, NODE_RESTING, found, -least[i].h);
    }
  }
}

INLINE void share_upwind(JOB, const LatticeBlock *block, const SubcellGroup *group,
                         NodeShares *shares) {
  const Trials *centre = &group->centre;
  EACH (i, ROW_GROUP) {
    LaneSet upwind[3];
    points_inwards(job, block, group->subcell[i], -centre->velocity[0][i], -centre->velocity[1][i],
                   upwind);
    EACH (corner, DIMENSION + 1)
      share_raise(shares, group->subcell[i].node[corner], NODE_MOVING, upwind[corner],
                  (double)job->check->convexity * (centre->h[i] - group->flat[i]));
  }
  for (int edge = 0; edge < (DIMENSION == 1 ? 1 : 3); edge++)
    share_edge(job, block, group, edge, shares);
}

/* Beyond H at zero gradient, which is the least H if no other has been found. */
INLINE Vector upwind_hamiltonian(JOB, const Vector record[NODE_RECORD]) {
  return (double)job->check->convexity *
         if_above(record[NODE_MOVING], vector_splat(-__builtin_inf()), record[NODE_MOVING],
                  -positive_part(record[NODE_RESTING]));
}

#endif
