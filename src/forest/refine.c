/* Refinement goes in rounds. Each cuts a set of edges, and so a triangle into at most four. */
#include "forest/cuts.h"
#include "parallel/agree.h"

#include <string.h>

enum { WHOLE = 0 }; /* no cuts */

/* What becomes of a leaf in a round. */
typedef struct {
  GlobalId first; /* the id of its first piece */
  uint8_t cuts;   /* a bit for each face that is halved; on a segment, 1 */
  uint8_t leader; /* the child that comes first */
} Fate;

typedef struct {
  Forest *forest;
  const RowTransfer *transfer;
  Border border;
  uint8_t *cuts, *spared; /* over leaves and ghosts, as is the next */
  Fate *fates;
  GlobalId *first; /* of the new runs */
  Leaf *leaves;
  double *rows, *child_row;
} Round;

static int count_pieces(uint8_t cuts) { return 1 + (cuts & 1) + (cuts >> 1 & 1) + (cuts >> 2); }

static Fate child_fate(Fate fate, int child) {
  const int before = child == fate.leader ? 0 : 1 + (fate.cuts >> inherited_face(!child) & 1);
  return (Fate){fate.first + before, fate.cuts >> inherited_face(child) & 1, !fate.leader};
}

typedef struct {
  GlobalId id;
  int face;
} Piece;

/* The piece that has a face of the leaf or, if that is cut, its first or second half. */
static Piece piece_at(Shape shape, Fate fate, int face, int half) {
  if (fate.cuts == WHOLE) return (Piece){fate.first, face};
  if (shape == SHAPE_SEGMENT) return (Piece){fate.first + face, face};
  const int child = face == 0 ? half : face == 1;
  return piece_at(shape, child_fate(fate, child), face == 0 ? 1 + half : 0, half);
}

static Leaf *new_leaf(const Round *round, GlobalId id) {
  return round->leaves + (id - round->first[round->forest->rank]);
}

static void link_piece(const Round *round, Piece own, Piece other) {
  Leaf *leaf = new_leaf(round, own.id);
  leaf->neighbour[own.face] = other.id;
  leaf->neighbour_face[own.face] = (uint8_t)other.face;
}

/* All but its links. */
static Leaf child_of(Shape shape, const Leaf *parent, int child) {
  const Point *corner = parent->corner, middle = point_middle(corner[0], corner[1]);
  Leaf leaf = {.key = {parent->key.root, 2 * parent->key.path + child},
               .region = parent->region,
               .goal = parent->goal};
  if (shape == SHAPE_SEGMENT) {
    leaf.corner[child] = corner[child];
    leaf.corner[!child] = middle;
    leaf.face_label[child] = parent->face_label[child];
    return leaf;
  }
  leaf.corner[0] = corner[inherited_face(child)];
  leaf.corner[1] = corner[2 * child];
  leaf.corner[2] = middle;
  leaf.face_label[0] = parent->face_label[inherited_face(child)];
  leaf.face_label[1 + child] = parent->face_label[0];
  return leaf;
}

/* Writes the pieces of a leaf that is cut, and links them with each other. */
static void split(const Round *round, const Leaf *parent, const double *row, Fate fate) {
  const Forest *forest = round->forest;
  const bool segment = forest->shape == SHAPE_SEGMENT;
  Piece inner[2];
  for (int child = 0; child < 2; child++) {
    const Leaf leaf = child_of(forest->shape, parent, child);
    const Fate next = child_fate(fate, child);
    Leaf *place = new_leaf(round, next.first);
    double *values =
        next.cuts ? round->child_row : round->rows + (place - round->leaves) * forest->width;
    if (round->transfer) round->transfer->split(round->transfer->context, row, child, values);
    if (next.cuts)
      split(round, &leaf, values, next);
    else
      *place = leaf;
    inner[child] = piece_at(forest->shape, next, segment ? !child : 2 - child, 0);
  }
  link_piece(round, inner[0], inner[1]);
  link_piece(round, inner[1], inner[0]);
}

/* Two cells run along their face in opposite directions, so first halves meet second ones. */
static void link_outwards(const Round *round, const Leaf *leaf, Fate fate) {
  const Shape shape = round->forest->shape;
  for (int face = 0; face < round->forest->faces; face++) {
    const LocalIndex across = border_index(&round->border, leaf->neighbour[face]);
    const int halves = 1 + (shape == SHAPE_TRIANGLE && fate.cuts >> face & 1);
    for (int half = 0; half < halves; half++)
      link_piece(round, piece_at(shape, fate, face, half),
                 across == NO_NEIGHBOUR
                     ? (Piece){NO_NEIGHBOUR, 0}
                     : piece_at(shape, round->fates[across], leaf->neighbour_face[face], !half));
  }
}

static Status begin_round(Pool *pool, Round *round) {
  const Forest *forest = round->forest;
  TRY(border_create(pool, forest, &round->border));
  ALLOCATE(pool, round->cuts, forest->count + round->border.ghosts);
  ALLOCATE(pool, round->spared, forest->count + round->border.ghosts);
  ALLOCATE(pool, round->fates, forest->count + round->border.ghosts);
  ALLOCATE(pool, round->first, forest->ranks + 1);
  ALLOCATE(pool, round->child_row, forest->width);
  return STATUS_OK;
}

static Status allocate_pieces(Round *round, int64_t count) {
  ALLOCATE(round->forest->pool, round->leaves, count);
  ALLOCATE(round->forest->pool, round->rows, count * round->forest->width);
  return STATUS_OK;
}

static void write_pieces(const Round *round) {
  const Forest *forest = round->forest;
  GlobalId next = round->first[forest->rank];
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    const int leader = first_child(forest->shape, key_depth(forest->leaves[leaf].key));
    round->fates[leaf] = (Fate){next, round->cuts[leaf], (uint8_t)leader};
    next += count_pieces(round->cuts[leaf]);
  }
  border_mirror(&round->border, sizeof(Fate), round->fates);
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    const Fate fate = round->fates[leaf];
    Leaf *place = new_leaf(round, fate.first);
    if (fate.cuts == WHOLE) {
      *place = forest->leaves[leaf];
      memcpy(round->rows + (place - round->leaves) * forest->width, forest_row(forest, leaf),
             forest->width * sizeof(double));
    } else {
      split(round, forest->leaves + leaf, forest_row(forest, leaf), fate);
    }
    link_outwards(round, forest->leaves + leaf, fate);
  }
}

static Status refine_once(Forest *forest, const RowTransfer *transfer, double least_height,
                          bool *changed) {
  SCRATCH(scratch);
  Round round = {.forest = forest, .transfer = transfer};
  TRY_ALL(forest->comm, begin_round(&scratch, &round));
  choose_cuts(forest, &round.border, least_height, round.cuts, round.spared);
  int64_t count = 0;
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) count += count_pieces(round.cuts[leaf]);
  TRY(forest_renumber(forest, count, round.first));
  *changed = round.first[forest->ranks] > forest_size(forest);
  if (!*changed) return STATUS_OK;
  TRY_ALL(forest->comm, allocate_pieces(&round, count));
  write_pieces(&round);
  forest_replace(forest, round.first, round.leaves, round.rows);
  return STATUS_OK;
}

static bool falls_short(const Forest *forest) {
  for (const Leaf *leaf = forest->leaves; leaf < forest->leaves + forest->count; leaf++)
    if (key_depth(leaf->key) < leaf->goal) return true;
  return false;
}

Status forest_refine(Forest *forest, const RowTransfer *transfer, double least_height) {
  for (bool changed = true; changed && comm_any(forest->comm, falls_short(forest));)
    TRY(refine_once(forest, transfer, least_height, &changed));
  return STATUS_OK;
}
