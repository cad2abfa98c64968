/* The part of a zero set that lies within one cell. For zero_set.c alone. */
#ifndef HJDG_DISTANCE_CELL_ARCS_H
#define HJDG_DISTANCE_CELL_ARCS_H

#include "edit/distance/zero_set.h"

enum {
  REFINEMENT = 2,
  MOST_STEPS = REFINEMENT * MAX_LATTICE_ORDER,
  MOST_POINTS = (MOST_STEPS + 1) * (MOST_STEPS + 1)
};

/* Bit i: the point i steps along a face is inside. */
typedef uint16_t FaceSigns;
enum { TRACED = 1 << 15 };

struct ZeroFinder {
  const Nodal *nodal;
  const Domain *domain;
  int steps, count, face_points;
  Point point[MOST_POINTS];
  int at[MOST_STEPS + 2][MOST_STEPS + 2]; /* the point so many steps along each axis, or -1 */
  int of_node[MAX_LATTICE_NODES], on_face[MAX_FACES][MOST_STEPS + 1];
  FaceSigns *signs; /* [owned cell][face]; 0 between traces */
  Halo halo;
};

typedef struct {
  ZeroFinder *finder;
  CellFunction function;
  Pool *pool, *scratch;
  ZeroSet *set;
  CurveArc *arcs; /* this rank's */
  size_t count, room, own_room;

  /* Of the cell in hand. */
  LocalIndex cell;
  CellMap map;
  double value[MOST_POINTS];
} Trace;

Status trace_add_segment(Trace *trace, Point start, Point end);

/* Fills the values of the cell in hand, which must have been selected, and adds its arcs. */
Status trace_cut_cell(Trace *trace);

#endif
