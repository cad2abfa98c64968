/* Compares the linear part of phi at the middle of each face with what the neighbours' means
 * predict there. */
#include "scheme/limiter/slope_limiter.h"

#include "mesh/geometry.h"
#include "space/cell_map.h"

#include <math.h>
#include <string.h>

/* Cockburn and Shu let a triangle exceed the prediction by this factor. */
static const double TRIANGLE_ALLOWANCE = 1.5;

/* The prediction at one face: weights of the means across it and across one other face. */
typedef struct {
  double own, other;
  int other_face;
  bool known; /* false if walls leave too few neighbours */
} Prediction;

typedef struct {
  double tvb;
  Prediction *predictions;      /* [cell][face] */
  double at_face[MAX_FACES][2]; /* the two linear modes at the middle of each face */
} Slopes;

static Point middle_from_centre(const Domain *domain, Side side) {
  const Point *corner = domain->corner + (size_t)side.cell * domain->faces;
  const Point middle = face_point(domain, side, 0.5);
  Point offset = {0, 0};
  for (int i = 0; i < domain->faces; i++) {
    offset.x += (middle.x - corner[i].x) / domain->faces;
    offset.y += (middle.y - corner[i].y) / domain->faces;
  }
  return offset;
}

/* Goes through the face, so that it holds across a periodic seam too. */
static bool neighbour_from_centre(const Domain *domain, Side side, Point *offset) {
  const size_t link = (size_t)side.cell * domain->faces + side.face;
  if (domain->neighbour[link] == NO_NEIGHBOUR) return false;
  const Point out = middle_from_centre(domain, side);
  const Point back =
      middle_from_centre(domain, (Side){domain->neighbour[link], domain->neighbour_face[link]});
  *offset = point_difference(out, back);
  return true;
}

static Prediction predict(const Domain *domain, Side side) {
  const Point middle = middle_from_centre(domain, side);
  Prediction best = {0};
  Point across, beside;
  if (!neighbour_from_centre(domain, side, &across)) return best;
  if (domain->shape != SHAPE_TRIANGLE)
    return (Prediction){.own = hypot(middle.x, middle.y) / hypot(across.x, across.y),
                        .known = true};
  for (int other = 0; other < domain->faces; other++) {
    if (other == side.face || !neighbour_from_centre(domain, (Side){side.cell, other}, &beside))
      continue;
    const double span = point_cross(across, beside) / TRIANGLE_ALLOWANCE;
    const Prediction pair = {point_cross(middle, beside) / span, point_cross(across, middle) / span,
                             other, true};
    if (pair.own > 0 && isfinite(pair.own) && (!best.known || pair.other > best.other)) best = pair;
  }
  return best;
}

/* A linear function's deviations at the middles of a triangle's faces must sum to 0. */
static void balance(double deviation[3]) {
  double above = 0, below = 0;
  for (int face = 0; face < 3; face++) {
    above += fmax(deviation[face], 0);
    below += fmax(-deviation[face], 0);
  }
  for (int face = 0; face < 3; face++)
    if (deviation[face] != 0)
      deviation[face] *= fmin(1, deviation[face] > 0 ? below / above : above / below);
}

/* Replaces `modes` by the linear function with these deviations. Opposite faces of a segment or
 * rectangle speak of one slope, and the smaller counts. */
static void rebuild(const Limiter *limiter, double *deviation, double *modes) {
  const Domain *domain = limiter->space->domain;
  const double(*at)[2] = ((const Slopes *)limiter->own)->at_face;
  memset(modes + 1, 0, (limiter->space->basis.modes - 1) * sizeof *modes);
  if (domain->shape == SHAPE_SEGMENT) {
    modes[1] = minmod(deviation[1], -deviation[0]) / at[1][0];
  } else if (domain->shape == SHAPE_RECTANGLE) {
    modes[1] = minmod(deviation[1], -deviation[3]) / at[1][0];
    modes[2] = minmod(deviation[2], -deviation[0]) / at[2][1];
  } else {
    balance(deviation);
    const double determinant = at[0][0] * at[1][1] - at[0][1] * at[1][0];
    modes[1] = (deviation[0] * at[1][1] - deviation[1] * at[0][1]) / determinant;
    modes[2] = (deviation[1] * at[0][0] - deviation[0] * at[1][0]) / determinant;
  }
}

static double mean_of(const Space *space, const Halo *halo, const double *state, LocalIndex cell) {
  const LocalIndex ghost = cell - space->domain->owned;
  return ghost < 0 ? state[space_index(space, cell, 0)] : halo->ghost[(size_t)ghost * space->width];
}

/* Means do not change, so cells can be limited in place and in any order. */
static void apply(const Limiter *limiter, const Halo *halo, double *state) {
  const Slopes *slopes = limiter->own;
  const Space *space = limiter->space;
  const Domain *domain = space->domain;
  for (LocalIndex cell = 0; cell < domain->owned; cell++) {
    const size_t first = (size_t)cell * domain->faces;
    double modes[MAX_MODES] = {0}, rise[MAX_FACES] = {0}, deviation[MAX_FACES] = {0};
    space_read(space, state, cell, modes);
    for (int face = 0; face < domain->faces; face++)
      if (domain->neighbour[first + face] != NO_NEIGHBOUR)
        rise[face] = mean_of(space, halo, state, domain->neighbour[first + face]) - modes[0];
    const double measure = cell_map(domain, cell).measure;
    const double tolerated =
        slopes->tvb * (domain->shape == SHAPE_SEGMENT ? measure * measure : measure);
    bool limited = false;
    for (int face = 0; face < domain->faces; face++) {
      const Prediction *prediction = &slopes->predictions[first + face];
      const double own = slopes->at_face[face][0] * modes[1] + slopes->at_face[face][1] * modes[2];
      const double predicted =
          prediction->own * rise[face] + prediction->other * rise[prediction->other_face];
      deviation[face] = !prediction->known || fabs(own) <= tolerated ? own : minmod(own, predicted);
      limited |= deviation[face] != own;
    }
    if (!limited) continue;
    rebuild(limiter, deviation, modes);
    space_write(space, state, cell, modes);
  }
}

Status slope_limiter_create(Pool *pool, double tvb, Limiter *limiter) {
  const Space *space = limiter->space;
  const Domain *domain = space->domain;
  Slopes *slopes;
  ALLOCATE(pool, slopes, 1);
  slopes->tvb = tvb;
  ALLOCATE(pool, slopes->predictions, (size_t)domain->owned * domain->faces);
  for (int face = 0; face < domain->faces; face++) {
    double values[MAX_MODES];
    basis_evaluate(&space->basis, reference_face_point(domain->shape, face, 0.5), values, NULL);
    memcpy(slopes->at_face[face], values + 1, shape_dimension(domain->shape) * sizeof(double));
    for (LocalIndex cell = 0; cell < domain->owned; cell++)
      slopes->predictions[(size_t)cell * domain->faces + face] =
          predict(domain, (Side){cell, face});
  }
  limiter->own = slopes;
  limiter->apply = apply;
  return STATUS_OK;
}
