/* Two overlapping meshes of an interval. The windows of the first are its cells; those of the
 * second run from the centre of a cell to the centre of the next, and end there at a wall. */
#ifndef HJDG_SCHEME_STAGGERED_H
#define HJDG_SCHEME_STAGGERED_H

#include "element/element.h"
#include "space/sampler.h"
#include "space/space.h"

enum { LAYERS = 2, HALVES = 2, LINE_MODES = MAX_DEGREE + 1 };

/* The points of a half: one just inside each of its ends, then its Gauss points. */
enum { AT_MIDDLE, AT_END, FIRST_GAUSS_POINT };
enum { WINDOW_ROOM = HALVES * (FIRST_GAUSS_POINT + MAX_DEGREE + 2) };

/* Places in a window count from its middle, where the other layer jumps. */
typedef struct {
  LocalIndex cell;     /* of the mesh, that holds this half */
  LocalIndex other;    /* the cell that stores the other layer here; NO_NEIGHBOUR at a wall */
  double reach;        /* the place of the half's outer end: negative for the first */
  double other_length; /* of the other layer's window */
} Half;

typedef struct {
  int layer;
  Half half[HALVES];
  double length;
} Window;

/* A polynomial in powers of (place - centre) / length. */
typedef struct {
  double centre, inverse_length;
  double power[LINE_MODES];
} Polynomial;

typedef struct {
  const Space *space;
  int modes, half_points, points;       /* `points` are those of a window, half by half */
  double fraction[WINDOW_ROOM];         /* of the way from the middle to the end, in a half */
  double weight[WINDOW_ROOM];           /* likewise; 0 but for the Gauss points */
  double power[LINE_MODES][LINE_MODES]; /* of each mode */
} Staggered;

Staggered staggered_create(const Space *space, const Quadrature *rule);

/* False for the second layer of the last cell before a wall, which has no window. */
bool window_find(const Domain *domain, LocalIndex cell, int layer, Window *window);

/* Fills values[formula][point] with the formulas of `sampler`. */
void window_sample(const Staggered *mesh, const Window *window, Sampler *sampler, double *values);

/* For modes on the stretch from `start` to `start + length`. */
Polynomial polynomial_from_modes(const Staggered *mesh, const double *modes, double start,
                                 double length);

typedef struct {
  double value, slope;
} Jet;

Jet polynomial_at(const Staggered *mesh, const Polynomial *polynomial, double place);

/* A sum of point loads, each on the test function's value and on its slope. Start it as the zero
 * polynomial of the window; load_to_modes then gives its L2 projection. */
void load_add(const Staggered *mesh, Polynomial *load, double place, Jet amount);
void load_to_modes(const Staggered *mesh, const Polynomial *load, double *modes);

static inline Polynomial window_zero(const Window *window) {
  return (Polynomial){.centre = window->half[0].reach + window->length / 2,
                      .inverse_length = 1 / window->length};
}

#endif
