/* The derivatives are differences between legs that are timed side by side, so they agree with the
 * time however that is found. */
#include "arrival/march/leg.h"

#include "arrival/medium/lanes.h"

/* As shares of the leg: the moves of its ends, and those that measure how the medium bends it. */
static const double NUDGE = 2e-7, PROBE = 1e-3;

/* The bend is improved, a few times, until it changes the time by less than so many tolerances. */
enum { MOST_ROUNDS = 3 };
static const double BEND_SLACK = 8;

/* Points in the frame of the ground, and steps in the plane. */
typedef struct {
  Lanes a, b, x, y;
} Steps;

/* The time of a step, and its derivative as the step changes by `across`. */
INLINED void time_in_ellipse(const double *terms, const Steps *steps, Point across, Lanes *time,
                             Lanes *derivative) {
  Lanes own[ELLIPTIC_COEFFICIENTS];
  for (int i = 0; i < ELLIPTIC_COEFFICIENTS; i++)
    own[i] = QUADRATIC(terms + i * QUADRATIC_TERMS, steps->a, steps->b);
  const Lanes x = own[S_YY] * steps->x - own[S_XY] * steps->y;
  const Lanes y = own[S_XX] * steps->y - own[S_XY] * steps->x;
  const Lanes u = own[S_YY] * own[WIND_X] - own[S_XY] * own[WIND_Y];
  const Lanes v = own[S_XX] * own[WIND_Y] - own[S_XY] * own[WIND_X];
  const Lanes determinant = own[S_XX] * own[S_YY] - own[S_XY] * own[S_XY];
  const Lanes spare = determinant * determinant - (u * u + v * v), with_wind = u * x + v * y;
  Lanes root = with_wind * with_wind + spare * (x * x + y * y);
  take_roots(&root);
  *time = (root - with_wind) / spare;
  if (!derivative) return;
  *derivative = ((x - u * *time) * (own[S_YY] * across.x - own[S_XY] * across.y) +
                 (y - v * *time) * (own[S_XX] * across.y - own[S_XY] * across.x)) /
                root;
}

static void time_in_general(const Ground *ground, const Steps *steps, Lanes *time) {
  double own[MAX_COEFFICIENTS] = {0};
  for (int lane = 0; lane < LANES - 1; lane++) {
    for (int i = 0; i < ground->medium->width; i++)
      own[i] = QUADRATIC(ground->numbers + FRAME_NUMBERS + i * QUADRATIC_TERMS, steps->a[lane],
                         steps->b[lane]);
    const Metric metric = metric_create(ground->medium, own);
    (*time)[lane] = metric_travel_time(&metric, (Point){steps->x[lane], steps->y[lane]});
  }
}

INLINED Point in_frame(const double *frame, Point step) {
  return (Point){frame[2] * step.x + frame[3] * step.y, frame[4] * step.x + frame[5] * step.y};
}

/* A step turned by a right angle, as the central metric measures angles and lengths. */
typedef struct {
  double xx, xy, yy;
} Turn;

INLINED Turn turn_of(const Metric *metric) {
  if (metric->medium->form != FORM_ELLIPTIC) return (Turn){1, 0, 1};
  const double scale = 1 / sqrt(metric_determinant(metric));
  return (Turn){metric->xx * scale, metric->xy * scale, metric->yy * scale};
}

#define TURNED_X(turn, x, y) (-(turn).xy * (x) - (turn).yy * (y))
#define TURNED_Y(turn, x, y) ((turn).xx * (x) + (turn).xy * (y))

/* The bend as a multiple of `aside`, from the Euler-Lagrange equation at the middle. With a linear
 * speed the ray is an arc with that tangent at its ends, and this parabola is as high. */
INLINED double guess_bend(const Ground *ground, Point middle, Point step, Point aside) {
  const double *terms = ground->numbers + FRAME_NUMBERS;
  const Point at = ground_coordinates(ground->numbers, middle);
  const Point left = in_frame(ground->numbers, aside);
  double tangent = 0;
  if (ground->medium->form == FORM_ISOTROPIC) {
    tangent = ((terms[1] + 2 * at.x * terms[3] + at.y * terms[4]) * left.x +
               (terms[2] + 2 * at.y * terms[5] + at.x * terms[4]) * left.y) /
              (2 * QUADRATIC(terms, at.x, at.y));
  } else if (ground->medium->form == FORM_ELLIPTIC) {
    const Point ahead = in_frame(ground->numbers, step);
    const Steps steps = {at.x + PROBE * (Lanes){0, left.x, ahead.x, 0},
                         at.y + PROBE * (Lanes){0, left.y, ahead.y, 0},
                         step.x + PROBE * (Lanes){0, 0, 0, aside.x},
                         step.y + PROBE * (Lanes){0, 0, 0, aside.y}};
    Lanes time, across;
    time_in_ellipse(terms, &steps, aside, &time, &across);
    tangent = ((across[2] - across[0]) - (time[1] - time[0])) / (2 * (across[3] - across[0]));
  }
  return fabs(tangent) < 0.01 ? tangent : 2 * tangent / (1 + sqrt(1 + tangent * tangent));
}

/* A parabola lies in a convex fragment if the point where its end tangents meet does. Returns the
 * side that limits the bend, or -1. */
INLINED int limit_bend(const FragmentView *fragment, Point middle, Point aside, double *bend) {
  int limit = -1;
  for (int i = 0; i < fragment->count; i++) {
    const Point side = view_side(fragment, i);
    const double room = 2 * point_cross(side, point_difference(middle, fragment->sides[i].start));
    const double approach = point_cross(aside, side);
    if (!(*bend * approach > (room > 0 ? room : 0))) continue;
    *bend = (room > 0 ? room : 0) / approach;
    limit = i;
  }
  return limit;
}

/* Lane 0 is the leg. In the next two its start and its end have moved, and in the last its bend. */
typedef struct {
  Point base;             /* the start, in the frame */
  Lanes start_x, start_y; /* from there */
  Lanes x, y, aside_x, aside_y;
} Bundle;

INLINED void time_bundle(const Ground *ground, const Bundle *legs, const Lanes *bends, Lanes *sum) {
  static const double shares[] = {0.1127016653792583, 0.5, 0.8872983346207417};
  static const double weights[] = {5. / 18, 8. / 18, 5. / 18};
  const double *frame = ground->numbers, *terms = frame + FRAME_NUMBERS;
  const Lanes bend_x = *bends * legs->aside_x, bend_y = *bends * legs->aside_y;
  *sum = (Lanes){0};
  for (int i = 0; i < 3; i++) {
    const double height = shares[i] * (1 - shares[i]), slope = 1 - 2 * shares[i];
    const Lanes x = legs->start_x + shares[i] * legs->x + height * bend_x;
    const Lanes y = legs->start_y + shares[i] * legs->y + height * bend_y;
    const Steps steps = {legs->base.x + (frame[2] * x + frame[3] * y),
                         legs->base.y + (frame[4] * x + frame[5] * y), legs->x + slope * bend_x,
                         legs->y + slope * bend_y};
    Lanes time = steps.x * steps.x + steps.y * steps.y;
    if (ground->medium->form == FORM_ISOTROPIC) {
      take_roots(&time);
      time /= QUADRATIC(terms, steps.a, steps.b);
    } else if (ground->medium->form == FORM_ELLIPTIC) {
      time_in_ellipse(terms, &steps, (Point){0, 0}, &time, NULL);
    } else {
      time_in_general(ground, &steps, &time);
    }
    *sum += weights[i] * time;
  }
}

/* A bend that a side limits changes with the ends of the leg. */
INLINED void spread_bend(const FragmentView *fragment, const Bundle *legs, int limit, double bend,
                         Lanes *bends) {
  Lanes own = {bend, bend, bend, bend};
  if (limit >= 0 && fabs(bend) > 100 * NUDGE) {
    const Point side = view_side(fragment, limit);
    const Lanes room = side.x * (2 * legs->start_y + (legs->y - legs->y[0])) -
                       side.y * (2 * legs->start_x + (legs->x - legs->x[0]));
    const Lanes approach = legs->aside_x * side.y - legs->aside_y * side.x;
    own = (bend * approach[0] + room) / approach;
  }
  *bends = own + (Lanes){0, 0, 0, NUDGE};
}

WIDE Leg leg_through_varying(const FragmentView *fragment, Point start, Point step,
                             Point start_moves, Point end_moves) {
  const Ground *ground = &fragment->ground;
  const Turn turn = turn_of(&fragment->central);
  const double square = point_dot(step, step);
  Lanes nudges = {square, point_dot(start_moves, start_moves), point_dot(end_moves, end_moves),
                  square};
  nudges = square / (nudges + DBL_MIN * 0x1p200);
  take_roots(&nudges);
  nudges *= NUDGE;
  Bundle legs;
  legs.base = ground_coordinates(ground->numbers, start);
  legs.start_x = nudges * (Lanes){0, start_moves.x};
  legs.start_y = nudges * (Lanes){0, start_moves.y};
  legs.x = step.x - legs.start_x + nudges * (Lanes){0, 0, end_moves.x};
  legs.y = step.y - legs.start_y + nudges * (Lanes){0, 0, end_moves.y};
  legs.aside_x = TURNED_X(turn, legs.x, legs.y);
  legs.aside_y = TURNED_Y(turn, legs.x, legs.y);
  const Point middle = point_sum(start, point_scaled(step, 0.5));
  const Point aside = {legs.aside_x[0], legs.aside_y[0]};
  double bend = guess_bend(ground, middle, step, aside), last_bend = 0, last_rise = 0;
  int limit = limit_bend(fragment, middle, aside, &bend);
  Lanes bends, times, rises;
  for (int round = 0;; round++) {
    spread_bend(fragment, &legs, limit, bend, &bends);
    time_bundle(ground, &legs, &bends, &times);
    rises = (times - times[0]) / nudges;
    /* In a uniform medium the time grows by a sixth of its metric length times the bend squared. */
    const double least = BEND_SLACK * fragment->tolerance * times[0];
    if (!(fabs(rises[3]) > least) || round == MOST_ROUNDS || ground->medium->form == FORM_GENERAL)
      break;
    const double uniform = sqrt(point_dot(metric_times(&fragment->central, step), step)) / 3;
    const double measured = round > 0 ? (rises[3] - last_rise) / (bend - last_bend) : uniform;
    double next = bend - rises[3] / fmax(measured, uniform / 4);
    const int next_limit = limit_bend(fragment, middle, aside, &next);
    if (!(fabs(next - bend) * uniform > least)) break;
    last_bend = bend;
    last_rise = rises[3];
    bend = next;
    limit = next_limit;
  }
  return (Leg){times[0] >= 0 ? times[0] : INFINITY, rises[1], rises[2], point_scaled(aside, bend)};
}
