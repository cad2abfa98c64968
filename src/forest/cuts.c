#include "forest/cuts.h"

#include "mesh/geometry.h"
#include "parallel/agree.h"

typedef struct Marks Marks;

/* A bit for each face of each leaf, and how setting one spreads among this rank's leaves. */
struct Marks {
  const Forest *forest;
  const Border *border;
  uint8_t *bits;
  void (*set)(const Marks *marks, LocalIndex leaf, int face);
};

static bool is_own(const Marks *marks, LocalIndex leaf) {
  return leaf != NO_NEIGHBOUR && leaf < marks->border->owned;
}

static void set_across(const Marks *marks, LocalIndex leaf, int face) {
  const Leaf *cell = marks->forest->leaves + leaf;
  marks->set(marks, border_index(marks->border, cell->neighbour[face]), cell->neighbour_face[face]);
}

/* A triangle is cut through face 0 before any other, which may force its neighbour in turn. */
static void cut_face(const Marks *marks, LocalIndex leaf, int face) {
  while (is_own(marks, leaf)) {
    const bool was_cut = marks->bits[leaf] & 1;
    marks->bits[leaf] |= (uint8_t)(1 | 1 << face);
    if (was_cut) return;
    const Leaf *cell = marks->forest->leaves + leaf;
    face = cell->neighbour_face[0];
    leaf = border_index(marks->border, cell->neighbour[0]);
  }
}

/* The same chain backwards: to spare face 0 is to spare the others. */
static void spare_face(const Marks *marks, LocalIndex leaf, int face) {
  if (!is_own(marks, leaf) || marks->bits[leaf] >> face & 1) return;
  marks->bits[leaf] |= (uint8_t)(1 << face);
  set_across(marks, leaf, face);
  for (int other = 1; face == 0 && other < LEAF_FACES; other++) spare_face(marks, leaf, other);
}

/* Takes over the marks of the ghosts, and returns whether any was new. */
static bool follow_ghosts(const Marks *marks) {
  const Border *border = marks->border;
  bool changed = false;
  border_mirror(border, sizeof *marks->bits, marks->bits);
  for (const LocalIndex *leaf = border->sent_leaf; leaf < border->sent_leaf + border->sent; leaf++)
    for (int face = 0; face < LEAF_FACES; face++) {
      const Leaf *cell = marks->forest->leaves + *leaf;
      const LocalIndex across = border_index(border, cell->neighbour[face]);
      if (across < border->owned || marks->bits[*leaf] >> face & 1 ||
          !(marks->bits[across] >> cell->neighbour_face[face] & 1))
        continue;
      marks->set(marks, *leaf, face);
      changed = true;
    }
  return changed;
}

static void settle(const Marks *marks) {
  while (comm_any(marks->forest->comm, follow_ghosts(marks))) continue;
}

static bool is_thin(Point a, Point b, Point c, double least_height) {
  return squared_height(SHAPE_TRIANGLE, (Point[]){a, b, c}) < least_height * least_height;
}

static bool has_thin_child(Point a, Point b, Point c, double least_height) {
  const Point middle = point_middle(a, b);
  return is_thin(c, a, middle, least_height) || is_thin(b, c, middle, least_height);
}

static void spare_thin_cells(const Marks *spared, double least_height) {
  for (LocalIndex leaf = 0; leaf < spared->forest->count; leaf++) {
    const Point *corner = spared->forest->leaves[leaf].corner;
    const Point a = corner[0], b = corner[1], c = corner[2], middle = point_middle(a, b);
    if (!is_thin(a, b, c, 4 * least_height)) continue; /* a quarter has no longer edge */
    if (has_thin_child(a, b, c, least_height)) {
      spare_face(spared, leaf, 0);
      continue;
    }
    if (has_thin_child(c, a, middle, least_height)) spare_face(spared, leaf, inherited_face(0));
    if (has_thin_child(b, c, middle, least_height)) spare_face(spared, leaf, inherited_face(1));
  }
  settle(spared);
}

void choose_cuts(const Forest *forest, const Border *border, double least_height, uint8_t *cuts,
                 uint8_t *spared) {
  const bool plane = forest->shape == SHAPE_TRIANGLE;
  const Marks marks = {forest, border, cuts, cut_face};
  if (plane && least_height > 0)
    spare_thin_cells(&(Marks){forest, border, spared, spare_face}, least_height);
  for (LocalIndex leaf = 0; leaf < forest->count; leaf++) {
    const int short_by = forest->leaves[leaf].goal - key_depth(forest->leaves[leaf].key);
    if (!plane) cuts[leaf] = short_by > 0;
    for (int face = 0; plane && face < (short_by > 1 ? LEAF_FACES : short_by); face++) {
      if (spared[leaf] >> face & 1) continue;
      cut_face(&marks, leaf, face);
      set_across(&marks, leaf, face);
    }
  }
  if (plane) settle(&marks);
}
