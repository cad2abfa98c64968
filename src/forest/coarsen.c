/* Coarsening goes in rounds. Each removes the vertices that are the newest of all their cells: four
 * triangles become two, or two at a wall become one (Chen and Zhang's "good nodes"). */
#include "forest/border.h"
#include "parallel/agree.h"

#include <string.h>

typedef struct {
  GlobalId id;
  bool merges;
  uint8_t child;
} Fate;

typedef struct {
  Forest *forest;
  const RowTransfer *transfer;
  Border border;
  uint8_t
      *ready; /* over leaves and ghosts, as is the next: the depth of one that may merge, or 0 */
  Fate *fates;
  GlobalId *first; /* of the new runs */
  Leaf *ghosts;
  double *ghost_rows, *parent_row;
} Round;

static Status begin_round(Pool *pool, Round *round) {
  const Forest *forest = round->forest;
  TRY(border_create(pool, forest, &round->border));
  ALLOCATE(pool, round->ready, forest->count + round->border.ghosts);
  ALLOCATE(pool, round->fates, forest->count + round->border.ghosts);
  ALLOCATE(pool, round->first, forest->ranks + 1);
  ALLOCATE(pool, round->ghosts, round->border.ghosts);
  ALLOCATE(pool, round->ghost_rows, (size_t)round->border.ghosts * forest->width);
  ALLOCATE(pool, round->parent_row, forest->width);
  return STATUS_OK;
}

static const double *row_or_ghost(const Round *round, LocalIndex index) {
  const Forest *forest = round->forest;
  return index < forest->count
             ? forest_row(forest, index)
             : round->ghost_rows + (size_t)(index - forest->count) * forest->width;
}

/* Faces 1 and 2 meet at the newest vertex. It is the neighbour's newest too if they meet its faces
 * 2 and 1. A segment's sibling is a leaf if it has the same depth. */
static bool neighbours_are_ready(const Round *round, LocalIndex index) {
  const Leaf *leaf = round->forest->leaves + index;
  if (round->forest->shape == SHAPE_SEGMENT)
    return round->ready[border_index(&round->border, leaf->neighbour[!key_child(leaf->key)])] ==
           round->ready[index];
  for (int face = 1; face <= 2; face++) {
    const LocalIndex across = border_index(&round->border, leaf->neighbour[face]);
    if (across != NO_NEIGHBOUR && (leaf->neighbour_face[face] != 3 - face || !round->ready[across]))
      return false;
  }
  return true;
}

/* A neighbour that is not the sibling rules the merge out in any case. */
static void ask_transfer(const Round *round) {
  const Forest *forest = round->forest;
  const int inner_face = forest->faces - 1; /* of child 0 */
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    if (!round->ready[leaf] || key_child(forest->leaves[leaf].key) != 0) continue;
    const LocalIndex other =
        border_index(&round->border, forest->leaves[leaf].neighbour[inner_face]);
    const double *rows[2] = {forest_row(forest, leaf), row_or_ghost(round, other)};
    if (!round->transfer->may_merge(round->transfer->context, rows)) round->ready[leaf] = 0;
  }
}

/* One pass for the links, and two more to reach every cell at a vertex. */
static void find_ready(const Round *round) {
  const Forest *forest = round->forest;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    const int depth = key_depth(forest->leaves[leaf].key);
    round->ready[leaf] = (uint8_t)(depth > forest->leaves[leaf].goal ? depth : 0);
  }
  if (round->transfer && round->transfer->may_merge) ask_transfer(round);
  for (int pass = 0; pass < 3; pass++) {
    border_mirror(&round->border, sizeof *round->ready, round->ready);
    for (LocalIndex leaf = 0; leaf < forest->count; leaf++)
      if (round->ready[leaf] && !neighbours_are_ready(round, leaf)) round->ready[leaf] = 0;
  }
}

/* Whether a leaf merges into the one before it. */
static bool follows(const Round *round, LocalIndex leaf) {
  const CellKey key = round->forest->leaves[leaf].key;
  return round->ready[leaf] &&
         key_child(key) != first_child(round->forest->shape, key_depth(key) - 1);
}

/* Restates the links of the present leaves as links to the new ones. */
static void translate_links(const Round *round) {
  const Forest *forest = round->forest;
  GlobalId id = round->first[forest->rank] - 1;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    id += !follows(round, leaf);
    round->fates[leaf] =
        (Fate){id, round->ready[leaf], (uint8_t)key_child(forest->leaves[leaf].key)};
  }
  border_mirror(&round->border, sizeof(Fate), round->fates);
  for (Leaf *leaf = forest->leaves; leaf < forest->leaves + forest->count; leaf++)
    for (int face = 0; face < forest->faces; face++) {
      if (leaf->neighbour[face] == NO_NEIGHBOUR) continue;
      const Fate fate = round->fates[border_index(&round->border, leaf->neighbour[face])];
      leaf->neighbour[face] = fate.id;
      if (fate.merges && forest->shape == SHAPE_TRIANGLE)
        leaf->neighbour_face[face] = leaf->neighbour_face[face] == 0 ? 2 - fate.child : 0;
    }
}

static void take_face(Leaf *parent, int face, const Leaf *child, int child_face) {
  parent->corner[face] = child->corner[child_face];
  parent->neighbour[face] = child->neighbour[child_face];
  parent->neighbour_face[face] = child->neighbour_face[child_face];
  parent->face_label[face] = child->face_label[child_face];
}

static Leaf parent_of(Shape shape, const Leaf *const child[2]) {
  Leaf parent = {.key = {child[0]->key.root, child[0]->key.path / 2},
                 .region = child[0]->region,
                 .goal = child[0]->goal > child[1]->goal ? child[0]->goal : child[1]->goal};
  take_face(&parent, 0, child[0], shape == SHAPE_TRIANGLE);
  take_face(&parent, 1, child[1], shape == SHAPE_SEGMENT);
  if (shape == SHAPE_TRIANGLE) take_face(&parent, 2, child[0], 0);
  return parent;
}

/* The sibling is the next leaf, which may be the first of another rank. */
static void merge(const Round *round, LocalIndex leaf, LocalIndex place) {
  const Forest *forest = round->forest;
  const int own = key_child(forest->leaves[leaf].key);
  const LocalIndex ghost =
      border_index(&round->border, round->border.first + leaf + 1) - forest->count;
  const Leaf *children[2];
  const double *rows[2];
  children[own] = forest->leaves + leaf;
  children[!own] = ghost < 0 ? forest->leaves + leaf + 1 : round->ghosts + ghost;
  rows[own] = forest_row(forest, leaf);
  rows[!own] = row_or_ghost(round, forest->count + ghost);
  if (round->transfer) round->transfer->merge(round->transfer->context, rows, round->parent_row);
  memcpy(forest_row(forest, place), round->parent_row, forest->width * sizeof(double));
  forest->leaves[place] = parent_of(forest->shape, children);
}

static void write_parents(const Round *round) {
  Forest *forest = round->forest;
  const size_t row_size = forest->width * sizeof(double);
  border_fetch(&round->border, sizeof(Leaf), forest->leaves, round->ghosts);
  LocalIndex place = 0;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    if (follows(round, leaf)) continue;
    if (round->ready[leaf]) {
      merge(round, leaf, place);
    } else if (place < leaf) {
      forest->leaves[place] = forest->leaves[leaf];
      memcpy(forest_row(forest, place), forest_row(forest, leaf), row_size);
    }
    place++;
  }
  forest_replace(forest, round->first, forest->leaves, forest->rows);
}

static Status coarsen_once(Forest *forest, const RowTransfer *transfer, bool *changed) {
  SCRATCH(scratch);
  Round round = {.forest = forest, .transfer = transfer};
  TRY_ALL(forest->comm, begin_round(&scratch, &round));
  border_fetch(&round.border, forest->width * sizeof(double), forest->rows, round.ghost_rows);
  find_ready(&round);
  int64_t count = 0;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) count += !follows(&round, leaf);
  TRY(forest_renumber(forest, count, round.first));
  *changed = round.first[forest->ranks] < forest_size(forest);
  if (!*changed) return STATUS_OK;
  translate_links(&round);
  write_parents(&round);
  return STATUS_OK;
}

Status forest_coarsen(Forest *forest, const RowTransfer *transfer, int rounds) {
  for (bool changed = true; changed && rounds > 0; rounds--)
    TRY(coarsen_once(forest, transfer, &changed));
  return STATUS_OK;
}
