/* A mesh that is refined and coarsened by bisection, spread over the ranks.
 *
 * Each cell of the given mesh is the root of a binary tree, and the present cells are the leaves.
 * They are numbered along one curve: the roots in Hilbert order, and each tree depth first. Every
 * rank holds one run of these ids. So the numbering does not depend on the partition, and cells
 * migrate by moving the ends of the runs.
 *
 * Triangles are cut by newest-vertex bisection, always through face 0. That keeps the mesh
 * conforming, and gives each root at most four shapes of descendants:
 *
 *          c             (a, b, c) has the children
 *         /|\              0: (c, a, m)
 *        /0|1\             1: (b, c, m)
 *       a--m--b          A segment (a, b) has (a, m) and (m, b).
 *
 * All functions are collective. */
#ifndef HJDG_FOREST_FOREST_H
#define HJDG_FOREST_FOREST_H

#include "parallel/domain.h"

enum {
  LEAF_FACES = 3,
  MAX_DEPTH = 52 /* so that a path is a whole number that a double holds */
};

typedef struct {
  Point corner[LEAF_FACES];
  GlobalId neighbour[LEAF_FACES]; /* or NO_NEIGHBOUR */
  CellKey key;
  Label region, face_label[LEAF_FACES];
  uint8_t neighbour_face[LEAF_FACES];
  uint8_t goal; /* the depth that forest_refine and forest_coarsen aim at */
} Leaf;

typedef struct {
  Pool *pool; /* owns the arrays */
  MPI_Comm comm;
  int rank, ranks;
  Shape shape;
  int faces;
  Point low, high;
  Labels labels; /* borrowed from the given mesh */

  GlobalId *first; /* [ranks + 1]: where each rank's run begins */
  LocalIndex count;
  Leaf *leaves;
  int width;    /* of the row of numbers that each leaf carries along */
  double *rows; /* [count][width] */
} Forest;

/* The roots: the cells of a mesh of segments or triangles, each triangle turned so that its longest
 * edge is cut first. They are dealt evenly, and their rows are empty. */
Status forest_plant(Pool *pool, const Domain *given, Forest *forest);

/* Room for this rank's `count` leaves and their zeroed rows. `like` gives all that is not a cell.
 */
Status forest_allocate(Pool *pool, const Domain *like, LocalIndex count, int width, Forest *forest);

/* The leaves of a domain that forest_to_domain made, in its order, each with its depth as goal. */
Status forest_from_domain(Pool *pool, const Domain *domain, int width, Forest *forest);
Status forest_to_domain(Pool *pool, const Forest *forest, Domain *domain);

/* One of them. Not collective. */
Leaf leaf_of_cell(const Domain *domain, LocalIndex cell);

/* How rows pass between a parent and its children. The rows do not overlap. */
typedef struct {
  void (*split)(const void *context, const double *parent, int child, double *row);
  void (*merge)(const void *context, const double *const children[2], double *parent);
  const void *context;
  bool (*may_merge)(const void *context, const double *const children[2]); /* NULL: always */
} RowTransfer;

/* Bisects until no leaf is short of its goal, and as many others as conformity needs. Children
 * inherit the goal. The thinnest cell sets the step, so a leaf stays short rather than bring about
 * a triangle of less than `least_height`. `transfer` may be NULL if the rows are empty. */
Status forest_refine(Forest *forest, const RowTransfer *transfer, double least_height);

/* Joins siblings that are beyond their goals, as far as the mesh stays conforming. A parent takes
 * the greater goal, and may be joined in the next of the `rounds`. */
Status forest_coarsen(Forest *forest, const RowTransfer *transfer, int rounds);

/* Moves leaves so that each rank has an equal part of the `load[leaf]`, which is positive, or of
 * the leaves if that is NULL. */
Status forest_balance(Forest *forest, const uint8_t *load);

/* For this layer: the runs `first[ranks + 1]` in which this rank would have `count` leaves. */
Status forest_renumber(const Forest *forest, int64_t count, GlobalId *first);

/* For this layer, and not collective: copies the runs, and takes over arrays of its pool. */
void forest_replace(Forest *forest, const GlobalId *first, Leaf *leaves, double *rows);

static inline int key_depth(CellKey key) { return 63 - __builtin_clzll(key.path); }

/* Which child of its parent a cell is. */
static inline int key_child(CellKey key) { return (int)(key.path & 1); }

/* The child that comes first along the curve, for a parent of this depth. Triangles alternate, so
 * that each leaf touches the next. */
static inline int first_child(Shape shape, int depth) {
  return shape == SHAPE_TRIANGLE && depth % 2;
}

static inline GlobalId forest_size(const Forest *forest) { return forest->first[forest->ranks]; }

static inline double *forest_row(const Forest *forest, LocalIndex leaf) {
  return forest->rows + (size_t)leaf * forest->width;
}

#endif
