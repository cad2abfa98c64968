/* A block of cells of a patch: its subcells, and its nodes' records. kernel/check.h has the layout.
 */
#ifndef HJDG_KERNEL_SIMD_LATTICE_BLOCK_H
#define HJDG_KERNEL_SIMD_LATTICE_BLOCK_H

#include "kernel/check.h"
#include "kernel/simd/hamiltonian.h"

#define LATTICE (job->check->lattice)
#define LATTICE_POINTS (LATTICE->nodes + LATTICE->subcells)
#define NODE_ROOM PADDED(ROOM(modes) + ROOM(face_modes) * ROOM(face_modes) / 2)

/* Lets a direction that lies along an edge belong to the subcells on both sides. */
static const double ALONG_EDGE = 1e-10;

typedef struct {
  const CheckBlock *lanes;
  const LocalIndex *nodes;
  const Vector *coefficients;
  Vector step[2][2];       /* from a node to the next along each reference axis */
  Vector per_step[2][2];   /* the gradients of the numbers of such steps */
  Vector value[NODE_ROOM]; /* common to the cells at each node */
} LatticeBlock;

typedef double Chunk __attribute__((vector_size(RECORD_CHUNK * sizeof(double))));
typedef int64_t ChunkMask __attribute__((vector_size(sizeof(Chunk))));

/* Raises one chunk of a node's record, from `first` on, to the values. */
INLINE void node_raise(JOB, const LocalIndex nodes[LANES], int first,
                       const Vector values[RECORD_CHUNK]) {
  union {
    Vector stored[RECORD_CHUNK];
    Chunk of_lane[LANES];
  } chunks;
  chunk_store(values, (double *)chunks.stored);
  _Pragma("GCC unroll 8") for (int lane = 0; lane < LANES; lane++) {
    Chunk *kept = (Chunk *)(job->check->records + (int64_t)nodes[lane] * NODE_RECORD + first);
    const ChunkMask higher = (ChunkMask)(chunks.of_lane[lane] > *kept);
    *kept = (Chunk)((higher & (ChunkMask)chunks.of_lane[lane]) | (~higher & (ChunkMask)*kept));
  }
}

/* Adding 0 drops the sign of a zero, which alone depends on the order of the cells. */
INLINE void node_read(JOB, const LocalIndex nodes[LANES], int first, Vector values[RECORD_CHUNK]) {
  int32_t offsets[LANES];
  for (int lane = 0; lane < LANES; lane++) offsets[lane] = nodes[lane] * NODE_RECORD;
  chunk_gather(job->check->records + first, offsets, values);
  _Pragma("GCC unroll 4") for (int i = 0; i < RECORD_CHUNK; i++) values[i] += 0.0;
}

INLINE const LocalIndex *block_node(const LatticeBlock *block, int node) {
  return block->nodes + node * LANES;
}

RARE void lattice_block_load(JOB, LocalIndex index, LatticeBlock *block) {
  const Check *check = job->check;
  const Vector *edges = block_values(check->edges, index, CHECK_EDGES);
  block->lanes = &check->lanes[index];
  block->nodes = check->nodes + (int64_t)index * LATTICE->nodes * LANES;
  block->coefficients =
      block_values(check->coefficients, index, FORM(coefficients) * LATTICE_POINTS);
  const Vector scale = (double)LATTICE->order / (edges[0] * edges[3] - edges[1] * edges[2]);
  for (int i = 0; i < CHECK_EDGES; i++) {
    block->step[i / 2][i % 2] = edges[i] * (1.0 / LATTICE->order);
    block->per_step[i / 2][i % 2] = (i == 0 || i == 3 ? scale : -scale) * edges[3 - i];
  }
  for (int node = 0; node < LATTICE->nodes; node++) {
    Vector range[RECORD_CHUNK];
    node_read(job, block_node(block, node), NODE_TOP, range);
    block->value[node] = 0.5 * (range[NODE_TOP] - range[NODE_MINUS_BOTTOM]);
  }
}

INLINE void subcell_gradient(JOB, const LatticeBlock *block, Subcell subcell, Vector gradient[2]) {
  const Vector base = block->value[subcell.node[0]];
  const Vector first = (double)subcell.sense * (block->value[subcell.node[1]] - base),
               second = (double)subcell.sense * (block->value[subcell.node[2]] - base);
  EACH (axis, 2)
    gradient[axis] = mul_add(first, block->per_step[0][axis], second * block->per_step[1][axis]);
}

/* For each node of the subcell, the lanes in which a direction points from it inwards, or is 0. */
INLINE void points_inwards(JOB, const LatticeBlock *block, Subcell subcell, Vector x, Vector y,
                           LaneSet inwards[3]) {
  const Vector direction[2] = {(double)subcell.sense * x, (double)subcell.sense * y};
  const Vector first = dot(direction, block->per_step[0]),
               second = DIMENSION == 1 ? vector_splat(0) : dot(direction, block->per_step[1]);
  const Vector outside = -ALONG_EDGE * (vector_abs(first) + vector_abs(second));
  const LaneSet leaves[3] = {lanes_above(outside, -(first + second)), lanes_above(outside, first),
                             lanes_above(outside, second)};
  EACH (i, 3) inwards[i] = ALL_LANES & ~(leaves[(i + 1) % 3] | leaves[(i + 2) % 3]);
}

/* ROW_GROUP gradients, each at some point of the lattice, with H and the velocity dH/dp there. */
typedef struct {
  int point[ROW_GROUP];
  Vector gradient[2][ROW_GROUP];
  Vector h[ROW_GROUP], velocity[2][ROW_GROUP];
} Trials;

INLINE Vector value_at_point(JOB, const LatticeBlock *block, int point) {
  if (point < LATTICE->nodes) return block->value[point];
  const uint8_t *node = LATTICE->subcell[point - LATTICE->nodes].node;
  const Vector sum = block->value[node[0]] + block->value[node[1]];
  return DIMENSION == 1 ? 0.5 * sum : (1.0 / 3) * (sum + block->value[node[2]]);
}

RARE void trials_run(JOB, const LatticeBlock *block, Trials *trials) {
  Vector phi[ROW_GROUP], coefficients[FORM(coefficients) * ROW_GROUP + 1];
  EACH (i, ROW_GROUP) {
    if (FORM(uses_phi)) phi[i] = value_at_point(job, block, trials->point[i]);
    for (int term = 0; term < FORM(coefficients); term++)
      coefficients[term * ROW_GROUP + i] =
          block->coefficients[term * LATTICE_POINTS + trials->point[i]];
  }
  Results results;
  hamiltonian_run(job, RESULT_BY_PY, ROW_GROUP,
                  (Arguments){{trials->gradient[0], trials->gradient[1], phi}, coefficients},
                  &results);
  EACH (i, ROW_GROUP) {
    trials->h[i] = results.value[RESULT_H][i];
    EACH (axis, 2) trials->velocity[axis][i] = results.value[RESULT_BY_PX + axis][i];
  }
}

/* ROW_GROUP subcells from `first` on, with the last repeated if there are too few, and H at their
 * centres. */
typedef struct {
  Subcell subcell[ROW_GROUP];
  Trials centre;
  Vector flat[ROW_GROUP]; /* H at zero gradient */
} SubcellGroup;

INLINE void subcell_group(JOB, const LatticeBlock *block, int first, SubcellGroup *group) {
  EACH (i, ROW_GROUP) {
    const int index = first + i < LATTICE->subcells ? first + i : LATTICE->subcells - 1;
    Vector gradient[2];
    group->subcell[i] = LATTICE->subcell[index];
    group->centre.point[i] = LATTICE->nodes + index;
    subcell_gradient(job, block, group->subcell[i], gradient);
    EACH (axis, 2) group->centre.gradient[axis][i] = gradient[axis];
  }
  trials_run(job, block, &group->centre);
  EACH (i, ROW_GROUP) group->flat[i] = vector_splat(0);
  if (!job->check->source) return;
  Trials flat = {0};
  EACH (i, ROW_GROUP) flat.point[i] = group->centre.point[i];
  trials_run(job, block, &flat);
  EACH (i, ROW_GROUP) group->flat[i] = flat.h[i];
}

/* H where phi is flat, at each node. */
RARE void flat_hamiltonians(JOB, const LatticeBlock *block, Vector flat[NODE_ROOM]) {
  Trials trials;
  EACH (i, ROW_GROUP) trials.h[i] = vector_splat(0);
  for (int first = 0; first < LATTICE->nodes; first += ROW_GROUP) {
    EACH (i, ROW_GROUP) {
      trials.point[i] = first + i < LATTICE->nodes ? first + i : first;
      trials.gradient[0][i] = trials.gradient[1][i] = vector_splat(0);
    }
    if (job->check->source && (first == 0 || varies_in_cell(job))) trials_run(job, block, &trials);
    EACH (i, ROW_GROUP) flat[first + i] = trials.h[i];
  }
}

/* What a cell has to bring to each of its nodes. */
typedef struct {
  Vector node[NODE_ROOM][NODE_RECORD];
} NodeShares;

INLINE void share_raise(NodeShares *shares, int node, int entry, LaneSet lanes, Vector value) {
  Vector *share = &shares->node[node][entry];
  *share = if_lane(lanes, vector_max(value, *share), *share);
}

#endif
