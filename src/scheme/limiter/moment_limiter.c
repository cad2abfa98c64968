/* From the highest mode down, each is held to the differences between neighbours of the mode one
 * order lower. A cell is left alone from the first mode that needs no change. */
#include "scheme/limiter/moment_limiter.h"

#include <math.h>
#include <string.h>

enum { ABSENT = -1 };

/* Of the sum of a cell's |modes|. */
static const double ROUND_OFF = 1e-12;

/* The faces before and after a cell along each axis. */
static const int FACE_TOWARDS[][2][2] = {
    [SHAPE_SEGMENT] = {{0, 1}}, [SHAPE_RECTANGLE] = {{3, 1}, {0, 2}}};

typedef struct {
  int mode[MAX_DEGREE + 1][MAX_DEGREE + 1]; /* by its order along each axis, or ABSENT */
  double *unlimited;                        /* a copy of the state */
} Moments;

typedef struct {
  bool exists;
  double size_ratio; /* the cell's length over this neighbour's */
  double modes[MAX_MODES];
} Neighbour;

typedef struct {
  double modes[MAX_MODES];
  Neighbour beside[2][2]; /* [axis][before or after] */
} Stencil;

/* Only an interval can have cells of different sizes. */
static void stencil_read(const Limiter *limiter, const Halo *halo, LocalIndex cell,
                         Stencil *stencil) {
  const Space *space = limiter->space;
  const Domain *domain = space->domain;
  const Moments *moments = limiter->own;
  space_read(space, moments->unlimited, cell, stencil->modes);
  for (int axis = 0; axis < shape_dimension(domain->shape); axis++)
    for (int side = 0; side < 2; side++) {
      Neighbour *neighbour = &stencil->beside[axis][side];
      const LocalIndex other =
          domain->neighbour[(size_t)cell * domain->faces + FACE_TOWARDS[domain->shape][axis][side]];
      neighbour->exists = other != NO_NEIGHBOUR;
      if (!neighbour->exists) continue;
      neighbour->size_ratio = domain->shape == SHAPE_SEGMENT
                                  ? cell_map(domain, cell).measure / cell_map(domain, other).measure
                                  : 1;
      space_read_any(space, moments->unlimited, halo, other, neighbour->modes);
    }
}

/* The mode of these orders after limiting. */
static double limited_mode(const Moments *moments, const Stencil *stencil, int in_x, int in_y) {
  double value = stencil->modes[moments->mode[in_x][in_y]];
  for (int axis = 0; axis < 2; axis++) {
    const int order = axis ? in_y : in_x;
    if (order == 0) continue;
    const int lower = moments->mode[in_x - !axis][in_y - axis];
    /* Twice what a smooth function has. A looser bound misses viscosity solutions. */
    const double allowance = 1 / sqrt(4.0 * order * order - 1);
    for (int side = 0; side < 2; side++) {
      const Neighbour *neighbour = &stencil->beside[axis][side];
      if (!neighbour->exists) continue;
      const double ratio = neighbour->size_ratio;
      double theirs = neighbour->modes[lower];
      for (int i = 1; i < order; i++) theirs *= ratio;
      const double rise = (theirs - stencil->modes[lower]) * 2 * ratio / (1 + ratio);
      value = minmod(value, allowance * (side ? rise : -rise));
    }
  }
  return value;
}

/* A mode and its mirror image in the diagonal go together. Modes that vanish, as they do for a
 * function of x alone, say nothing about those below them. */
static void limit_cell(const Moments *moments, const Stencil *stencil, const Basis *basis,
                       double *modes) {
  double noise = 0;
  for (int i = 0; i < basis->modes; i++) noise += ROUND_OFF * fabs(modes[i]);
  for (int high = basis->degree; high > 0; high--)
    for (int low = high; low >= 0; low--) {
      if (moments->mode[high][low] == ABSENT) continue;
      bool changed = false, vanish = true;
      for (int mirrored = 0; mirrored < 2; mirrored++) {
        const int in_x = mirrored ? low : high, in_y = mirrored ? high : low;
        const int mode = moments->mode[in_x][in_y];
        if (mode == ABSENT) continue;
        modes[mode] = limited_mode(moments, stencil, in_x, in_y);
        changed |= fabs(modes[mode] - stencil->modes[mode]) > noise;
        vanish &= fabs(modes[mode]) <= noise;
      }
      if (!changed && !vanish) return;
    }
}

static void apply(const Limiter *limiter, const Halo *halo, double *state) {
  const Space *space = limiter->space;
  const Moments *moments = limiter->own;
  Stencil stencil = {0};
  memcpy(moments->unlimited, state, space->size * sizeof *state);
  for (LocalIndex cell = 0; cell < space->domain->owned; cell++) {
    double modes[MAX_MODES];
    stencil_read(limiter, halo, cell, &stencil);
    space_read(space, state, cell, modes);
    limit_cell(moments, &stencil, &space->basis, modes);
    space_write(space, state, cell, modes);
  }
}

Status moment_limiter_create(Pool *pool, double tvb, Limiter *limiter) {
  (void)tvb;
  const Basis *basis = &limiter->space->basis;
  Moments *moments;
  ALLOCATE(pool, moments, 1);
  ALLOCATE(pool, moments->unlimited, limiter->space->size);
  for (int in_x = 0; in_x <= basis->degree; in_x++)
    for (int in_y = 0; in_y <= basis->degree; in_y++) moments->mode[in_x][in_y] = ABSENT;
  for (int i = 0; i < basis->modes; i++) moments->mode[basis->order[i][0]][basis->order[i][1]] = i;
  limiter->own = moments;
  limiter->apply = apply;
  return STATUS_OK;
}
