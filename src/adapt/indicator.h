/* What the solution shows of each cell: how large its error is, and where the characteristics will
 * take that error. */
#ifndef HJDG_ADAPT_INDICATOR_H
#define HJDG_ADAPT_INDICATOR_H

#include "adapt/traces.h"
#include "space/sampler.h"

/* Single precision is plenty, and a mesh that fills the memory must leave room for these. */
typedef struct {
  float size;      /* the length of a segment, or the leg of a right triangle of the same area */
  float height[2]; /* the base-2 logarithm of its least height, and of that of its children */
  float error;     /* an estimate of the mean of |error| */
  float leak;      /* how fast that error is made anew, as characteristics carry it off */
  bool rough;      /* phi is not resolved here */
  bool exposed;    /* characteristics leave the kink that it holds */
  bool crossed;    /* phi changes its sign along its faces, or across one */
  float speed;     /* of the characteristics */
  float drift;     /* the speed at which what the cell shows moves */
  float opening;   /* by how much the velocities around it differ, unless they converge */

  /* Characteristics that converge end in a kink, and their errors with them. */
  float closing; /* the speed at which they run into it; 0 if they do not */
  float life;    /* the time until they have; or INFINITY */
} Indicator;

typedef struct {
  bool convex;   /* or concave: nothing leaves a kink that characteristics run into */
  bool cornered; /* at zero gradient, so that a kink may travel with the characteristics */
} HamiltonianKind;

typedef struct Sensing Sensing;

/* `fields` must outlive the result, which serves every mesh. */
Status sensing_create(Pool *pool, const Fields *fields, Expr hamiltonian, HamiltonianKind kind,
                      const Basis *basis, Sensing **created);

typedef struct {
  const Space *space;
  const double *state;
  PointFunction function; /* if set, it stands for the state */
  double time;
  bool trial;             /* these are data, which will be taken again on a finer mesh */
  const double *troubled; /* by owned cell: not 0 where the last step was monotone; or NULL */
  const bool
      *cut; /* by owned cell: an edge that the solution does not pass runs through it; or NULL */
  const double *layer; /* by owned cell: its depth in a band; or NULL */
  double void_layer;   /* the cells at this depth say nothing of the solution */
  const float *pinned; /* by owned cell: the size that a young source needs there; or NULL */
  bool (*has_data)(const void *walls, Side wall);
  const void *walls;
} Observed;

static inline bool is_live(Observed observed, LocalIndex cell) {
  return !observed.layer || observed.layer[cell] != observed.void_layer;
}

/* Collective. Fills the owned cells' `indicators`, which have room for the ghosts too. */
Status sense_cells(Sensing *sensing, Observed observed, Indicator *indicators);

/* The height after so many bisections, which may be negative. It sets the step. Shapes recur,
 * about, with every second bisection of a triangle. */
static inline float height_after(Shape shape, const Indicator *cell, int bisections) {
  if (shape == SHAPE_SEGMENT) return cell->height[0] - (float)bisections;
  return cell->height[bisections & 1] - (float)(bisections - (bisections & 1)) / 2;
}

/* The way from the centre of a cell to that of the next, on average. */
static inline float layer_width(Shape shape, const Indicator *cell) {
  return shape == SHAPE_SEGMENT ? cell->size : cell->size / 2;
}

#endif
