/* Carries phi between a cell and its children. */
#ifndef HJDG_ADAPT_TRANSFER_H
#define HJDG_ADAPT_TRANSFER_H

#include "element/bisection.h"
#include "lattice/lattice_tables.h"
#include "space/cell_fields.h"
#include "space/mode_bounds.h"

typedef struct {
  Bisection bisection;
  LatticeTables lattice;
  ModeBounds bounds;
  Point in_parent[2][MAX_LATTICE_NODES]; /* the nodes of each child */
  struct {
    uint8_t child, node;
  } twin[MAX_LATTICE_NODES]; /* each node of the parent is one of a child */
} PhiTransfer;

Status phi_transfer_create(Pool *pool, const Space *space, PhiTransfer *transfer);

typedef struct {
  double low, high;
} Range;

static inline Range range_union(Range a, Range b) {
  return (Range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

/* Collective. Where H has a corner at zero gradient, the least dip between two nodes would spread
 * over a whole plateau once a new node saw it. This gives each cell that is not at a wall the means
 * of its neighbours; with its own nodes they make a bound that binds only at an extremum. `ranges`
 * has a Range every `stride` doubles. */
Status phi_find_ranges(const CellArray *phi, int stride, double *ranges);

/* A polynomial passes exactly, if it keeps to the range. That of a troubled cell swings between its
 * nodes, so it passes by its values, each within those of the nearest nodes. */
void phi_split(const PhiTransfer *transfer, bool troubled, Range range, const double *parent,
               int child, double *modes);
void phi_merge(const PhiTransfer *transfer, bool troubled, Range range,
               const double *const children[2], double *parent);

/* For a cell outside a narrow band, which must not come to hold a front. */
void phi_keep_sign(const PhiTransfer *transfer, double *modes);

#endif
