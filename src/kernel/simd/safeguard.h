/* The three passes over a patch, described in kernel/check.h. */
#ifndef HJDG_KERNEL_SIMD_SAFEGUARD_H
#define HJDG_KERNEL_SIMD_SAFEGUARD_H

#include "kernel/simd/godunov_rate.h"
#include "kernel/simd/upwind_rate.h"

/* Whether the check has a use for the chunk of the records that begins at `first`. */
INLINE bool is_chunk_used(JOB, int first) {
  return first == NODE_SLOPES ? !job->check->convexity : first != NODE_DATUM || job->check->data;
}

RARE void bring_values(JOB, LocalIndex index) {
  const Check *check = job->check;
  Vector *start = (Vector *)block_values(check->start, index, LATTICE->nodes), values[NODE_ROOM];
  multiply_looped(&LATTICE->to_nodes, LATTICE->nodes, MODES, start, false, values);
  for (int node = 0; node < LATTICE->nodes; node++) {
    start[node] = if_lane(check->lanes[index].nodal, start[node], values[node]);
    const Vector range[RECORD_CHUNK] = {start[node], -start[node]};
    node_raise(job, check->nodes + ((int64_t)index * LATTICE->nodes + node) * LANES, NODE_TOP,
               range);
  }
}

/* The gradient and the speed are squared. */
INLINE void share_ranges(JOB, const LatticeBlock *block, const SubcellGroup *group,
                         NodeShares *shares) {
  EACH (i, ROW_GROUP) {
    const uint8_t *node = group->subcell[i].node;
    const Vector value[3] = {block->value[node[0]], block->value[node[1]], block->value[node[2]]};
    const Vector gradient[2] = {group->centre.gradient[0][i], group->centre.gradient[1][i]};
    const Vector velocity[2] = {group->centre.velocity[0][i], group->centre.velocity[1][i]};
    const Vector highest = vector_max(vector_max(value[0], value[1]), value[2]),
                 lowest = vector_min(vector_min(value[0], value[1]), value[2]);
    EACH (corner, DIMENSION + 1) {
      share_raise(shares, node[corner], NODE_HIGHEST, ALL_LANES, highest);
      share_raise(shares, node[corner], NODE_MINUS_LOWEST, ALL_LANES, -lowest);
      share_raise(shares, node[corner], NODE_GRADIENT, ALL_LANES, dot(gradient, gradient));
      share_raise(shares, node[corner], NODE_SPEED, ALL_LANES, dot(velocity, velocity));
    }
  }
}

/* The slope in the subcell that lies on the face at a corner. A cell of the ring shares the corner
 * with the core, and its common values are complete only that near. */
INLINE void slope_at_corner(JOB, const LatticeBlock *block, int face, int corner, Vector slope[2]) {
  for (const Subcell *subcell = LATTICE->subcell; subcell < LATTICE->subcell + LATTICE->subcells;
       subcell++)
    for (int edge = 0; edge < 3; edge++)
      if (subcell->face[edge] == face &&
          (subcell->node[edge] == corner || subcell->node[(edge + 1) % 3] == corner))
        subcell_gradient(job, block, *subcell, slope);
}

/* Data hold where the slope that they ask for makes characteristics enter. */
RARE void share_wall_data(JOB, const LatticeBlock *block, int face, const Vector *data,
                          NodeShares *shares) {
  const Vector zero = vector_splat(0);
  const Point outward = TABLES.normal[face];
  const Vector first = block->value[1] - block->value[0],
               second = DIMENSION == 1 ? zero : block->value[FACES - 1] - block->value[0];
  Vector normal[2], inner[2]; /* the first is as long as the inverse of a subcell's height */
  EACH (axis, 2) {
    normal[axis] = TABLES.measure *
                   (outward.x * block->per_step[0][axis] + outward.y * block->per_step[1][axis]);
    inner[axis] = (first * block->per_step[0][axis] + second * block->per_step[1][axis]) *
                  (1.0 / LATTICE->order);
  }
  for (int step = 0; step < LATTICE->face_nodes; step++) {
    const int node = LATTICE->on_face[face][step];
    const Vector gap = data[step] - block->value[node];
    Vector slope[2] = {inner[0], inner[1]};
    if (DIMENSION > 1 && node < FACES) slope_at_corner(job, block, face, node, slope);
    Trials trials = {.point = {node, node, node, node}};
    EACH (axis, 2) {
      EACH (i, ROW_GROUP) trials.gradient[axis][i] = slope[axis] + (i ? gap : zero) * normal[axis];
    }
    trials_run(job, block, &trials);
    const Vector velocity[2] = {trials.velocity[0][1], trials.velocity[1][1]};
    LaneSet enters = block->lanes->given[face] & lanes_above(zero, dot(velocity, normal));
    if (!job->check->convexity) enters &= ~lanes_above((trials.h[1] - trials.h[0]) * gap, zero);
    share_raise(shares, node, NODE_DATUM, enters, data[step]);
  }
}

RARE void bring_rates(JOB, LocalIndex index) {
  LatticeBlock block;
  NodeShares shares;
  lattice_block_load(job, index, &block);
  for (int node = 0; node < LATTICE->nodes; node++) {
    EACH (i, NODE_RECORD) shares.node[node][i] = vector_splat(-__builtin_inf());
  }
  for (int first = 0; first < LATTICE->subcells; first += ROW_GROUP) {
    SubcellGroup group;
    subcell_group(job, &block, first, &group);
    share_ranges(job, &block, &group, &shares);
    if (job->check->convexity)
      share_upwind(job, &block, &group, &shares);
    else
      share_slopes(job, &block, &group, &shares);
  }
  for (int face = 0; face < FACES; face++)
    if (block.lanes->given[face])
      share_wall_data(job, &block, face,
                      block_values(job->check->data, index * FACES + face, LATTICE->face_nodes),
                      &shares);
  for (int first = 0; first < NODE_RECORD; first += RECORD_CHUNK)
    for (int node = 0; node < LATTICE->nodes && is_chunk_used(job, first); node++)
      node_raise(job, block_node(&block, node), first, shares.node[node] + first);
}

/* The lanes in which nothing moves at a node, as on a road of zero speed. Such a node is a barrier
 * even if the centres of the subcells around it are not. */
INLINE LaneSet stands_still(JOB, const LatticeBlock *block, int node, Vector gradient) {
  const Vector zero = vector_splat(0);
  LaneSet still = 0;
  for (int term = 0; term < FORM(coefficients); term++)
    still |= ~lanes_above(vector_abs(block->coefficients[term * LATTICE_POINTS + node]), zero);
  if (!(still & ALL_LANES)) return 0;
  Trials trials = {.point = {node, node, node, node},
                   .gradient = {{gradient, -gradient}, {[2] = gradient, -gradient}}};
  trials_run(job, block, &trials);
  EACH (i, ROW_GROUP)
    still &=
        ~lanes_above(vector_abs(trials.velocity[0][i]) + vector_abs(trials.velocity[1][i]), zero);
  return still & ALL_LANES;
}

/* The monotone step at a cell's nodes, and what the cell's own step is held to there. */
typedef struct {
  Vector value[NODE_ROOM];
  Vector drift[NODE_ROOM]; /* the change of a flat phi */
  Vector drift_range;      /* over the cell; a value meets some of it on its way to a node */
  LaneSet rises, falls;    /* the drift has that sense somewhere in the cell */
  Vector least[NODE_ROOM], most[NODE_ROOM]; /* by the comparison principle */
  Vector speed[NODE_ROOM], gradient[NODE_ROOM];
  LaneSet given[NODE_ROOM]; /* the value is a wall's datum */
} MonotoneStep;

INLINE void take_monotone_step(JOB, LocalIndex index, const LatticeBlock *block,
                               MonotoneStep *step) {
  const Check *check = job->check;
  Vector flat[NODE_ROOM];
  flat_hamiltonians(job, block, flat);
  for (int node = 0; node < LATTICE->nodes; node++) {
    Vector record[NODE_RECORD];
    for (int first = 0; first < NODE_RECORD; first += RECORD_CHUNK)
      if (is_chunk_used(job, first)) node_read(job, block_node(block, node), first, record + first);
    step->speed[node] = vector_sqrt(record[NODE_SPEED]);
    step->gradient[node] = record[NODE_GRADIENT] = vector_sqrt(record[NODE_GRADIENT]);
    const Vector h =
        check->convexity
            ? flat[node] + if_lane(stands_still(job, block, node, step->gradient[node]),
                                   vector_splat(0), upwind_hamiltonian(job, record))
            : godunov_hamiltonian(job, block, node, record);
    step->drift[node] = -check->step * flat[node];
    step->least[node] = step->drift[node] - record[NODE_MINUS_LOWEST];
    step->most[node] = step->drift[node] + record[NODE_HIGHEST];
    step->value[node] = vector_min(
        vector_max(block->value[node] - check->step * h, step->least[node]), step->most[node]);
    step->given[node] =
        check->data ? lanes_above(record[NODE_DATUM], vector_splat(-__builtin_inf())) : 0;
    if (step->given[node])
      step->value[node] = if_lane(step->given[node], record[NODE_DATUM], step->value[node]);
  }
  step->drift_range = vector_splat(0);
  for (int node = 1; node < LATTICE->nodes && check->source; node++)
    step->drift_range =
        vector_max(vector_abs(step->drift[node] - step->drift[0]), step->drift_range);
  step->rises = step->falls = 0;
  for (int node = 0; node < LATTICE->nodes && check->source; node++) {
    step->rises |= lanes_above(step->drift[node], vector_splat(0));
    step->falls |= lanes_above(vector_splat(0), step->drift[node]);
  }
  for (int node = 0; check->obstacle && node < LATTICE->nodes; node++)
    step->value[node] =
        vector_max(block_values(check->obstacle, index, LATTICE->nodes)[node], step->value[node]);
}

typedef struct {
  Vector value;     /* the cell's own if that may stand, else the monotone one */
  LaneSet fails;    /* it may not */
  LaneSet condemns; /* it is so far off that the whole cell cannot be trusted */
} NodeVerdict;

/* NaN exceeds everything. */
INLINE LaneSet exceeds(Vector size, Vector limit) {
  return ALL_LANES & ~lanes_above(vector_less_equal(size, limit), vector_splat(0));
}

/* What a node's miss is measured by. A nonconvex H of one sign has facets in its slowest
 * directions. Every ripple outruns those, and would use up the tolerance on any mesh, so they are
 * held closer. */
INLINE Vector change_scale(JOB, Vector change, Vector most_change) {
  if (!job->check->homogeneous) return most_change;
  if (job->check->convexity || !job->check->sign) return change;
  return if_above(most_change, change, change * vector_sqrt(change / most_change), change);
}

/* `ripple` is the slope that a smooth extremum has over one step of the lattice. */
INLINE NodeVerdict judge_node(JOB, const LatticeBlock *block, const MonotoneStep *step, int node,
                              Vector ripple, Vector before, Vector after) {
  const double round_off = 1e-12;
  const Check *check = job->check;
  const Vector far = vector_splat(__builtin_inf()), reach = check->step * step->speed[node];
  /* Where phi is flat to round-off, the two steps differ only in how they integrate the source. */
  const Vector noise = if_above(check->step * step->speed[node] * step->gradient[node],
                                round_off * vector_abs(step->drift[node]),
                                round_off * vector_abs(before),
                                check->source ? far : round_off * vector_abs(before)),
               smooth = mul_add(reach, ripple, noise);
  const Vector change = step->value[node] - block->value[node];
  const Vector miss = vector_abs(after - before - change),
               most_change = reach * step->gradient[node];

  /* A convex H spreads an undershoot and swallows an overshoot; a concave one does the reverse. */
  const Vector unchanged = before + step->drift[node];
  Vector least = check->convexity < 0 ? -far : vector_min(step->least[node], unchanged),
         most =
             check->convexity > 0 && !job->linear ? far : vector_max(step->most[node], unchanged);
  if (check->branches && check->sign > 0) most = before;
  if (check->branches && check->sign < 0) least = before;
  const Vector below = vector_min(least, step->value[node]) - after,
               above = after - vector_max(most, step->value[node]);

  /* A source of one sign never takes phi the other way, or an extremum would drift for ever. */
  const Vector own = vector_min(vector_abs(step->drift[node]), step->drift_range);
  const double weak = 0.01; /* the scheme meets wall data only weakly */
  const Vector outside = if_lane(step->given[node], vector_max(below, above) - weak * most_change,
                                 vector_max(below - if_lane(step->falls, step->drift_range, own),
                                            above - if_lane(step->rises, step->drift_range, own)));
  const Vector slack = job->sensor.corners ? noise : smooth;

  const Vector scale = change_scale(job, vector_abs(change), most_change);
  const LaneSet fails =
      exceeds(miss, check->filter.node_tolerance * scale + smooth) | lanes_above(outside, slack);
  return (NodeVerdict){if_lane(fails, step->value[node], after), fails,
                       exceeds(miss, check->filter.cell_tolerance * most_change + smooth)};
}

/* Under an H that is never negative phi never rises, not even by taking the node's common value;
 * likewise for the other sign. The monotone change has the last word, in case H has both. */
INLINE Vector keep_sense(JOB, Vector value, Vector before, Vector change) {
  if (job->check->sign > 0) return vector_min(before + positive_part(change), value);
  return job->check->sign < 0 ? vector_max(before - positive_part(-change), value) : value;
}

/* Fits the modes to the mended values, once the obstacle has held them. */
INLINE void store_mended(JOB, LocalIndex index, Vector values[NODE_ROOM]) {
  const Check *check = job->check;
  Vector *mended = (Vector *)block_values(check->mended, index, LATTICE->nodes), fitted[MODE_ROOM];
  for (int node = 0; node < LATTICE->nodes; node++) {
    Vector value = values[node];
    if (check->obstacle)
      value = vector_max(block_values(check->obstacle, index, LATTICE->nodes)[node], value);
    mended[node] = value;
    values[node] = value - mended[0]; /* so that a constant stays one to the bit */
  }
  multiply_looped(&LATTICE->from_nodes, MODES, LATTICE->nodes, values, false, fitted);
  fitted[0] += mended[0];
  EACH (i, MODES) ((Vector *)block_values(check->end, index, MODES))[i] = fitted[i];
}

RARE void judge_block(JOB, LocalIndex index) {
  const Check *check = job->check;
  const Vector *before = block_values(check->start, index, LATTICE->nodes);
  Vector values[NODE_ROOM];
  LatticeBlock block;
  MonotoneStep step;
  lattice_block_load(job, index, &block);
  take_monotone_step(job, index, &block, &step);
  multiply_looped(&LATTICE->to_nodes, LATTICE->nodes, MODES, block_values(check->end, index, MODES),
                  false, values);
  const Vector ripple =
      check->filter.smooth_curvature * vector_sqrt(dot(block.step[0], block.step[0])) +
      job->sensor.least_gradient;
  LaneSet troubled = 0, condemned = check->homogeneous ? check->lanes[index].steep : 0;
  for (int node = 0; node < LATTICE->nodes; node++) {
    const NodeVerdict verdict =
        judge_node(job, &block, &step, node, ripple, before[node], values[node]);
    values[node] = verdict.value;
    troubled |= verdict.fails;
    condemned |= verdict.condemns;
  }
  check->lanes[index].troubled = troubled | condemned;
  if (!check->lanes[index].troubled) return;
  for (int node = 0; node < LATTICE->nodes; node++)
    values[node] = keep_sense(job, if_lane(condemned, step.value[node], values[node]), before[node],
                              step.value[node] - block.value[node]);
  store_mended(job, index, values);
}

RARE void check_patch(JOB) {
  const Check *check = job->check;
  for (int first = 0; first < NODE_RECORD; first += RECORD_CHUNK)
    for (int64_t node = 0; node < check->node_count && is_chunk_used(job, first); node++)
      *(Chunk *)(check->records + node * NODE_RECORD + first) = (Chunk){0} - __builtin_inf();
  for (LocalIndex index = 0; index < check->blocks; index++) bring_values(job, index);
  for (LocalIndex index = 0; index < check->ring_blocks; index++) bring_rates(job, index);
  for (LocalIndex index = 0; index < check->core_blocks; index++) judge_block(job, index);
}

#endif
