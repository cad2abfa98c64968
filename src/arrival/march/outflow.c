#include "arrival/march/outflow.h"

#include "arrival/march/samples.h"

#include <string.h>

enum { MOST_SAMPLES = 1024, MOST_MARKS = 256, DEEPEST = 24 };
/* Marks that are closer than this share of a side are one. */
static const double LEAST_SPACING = 1e-3;

/* A piece that bends by more than so many tolerances is tried between its ends in any case. A
 * concave one could hold a kink, and is trusted a quarter as far. */
static const double TRUSTED_SAG = 16;

struct Outflow {
  const Wave *wave;
  double earliest; /* of the origins */

  int side;
  Point start, along;
  Profile inflow, before;
  double least_gain;
  SlopeRange range; /* in a uniform fragment */
  int count, budget;
  Sample samples[MOST_SAMPLES + MOST_MARKS + 2];
  Piece between[MOST_SAMPLES + MOST_MARKS + 2], pieces[MOST_PIECES];
};

Status outflow_create(Pool *pool, const Wave *wave, Outflow **created) {
  ALLOCATE(pool, *created, 1);
  (*created)->wave = wave;
  (*created)->earliest = origins_earliest(wave->inflows->mosaic->origins);
  return STATUS_OK;
}

/* A share of the time that the ray takes across a cell, or of all its time if that is less. */
static double tolerance_of(const Outflow *self, const Ray *arrival) {
  const Wave *wave = self->wave;
  const double crossing = arrival->leg > 0 ? wave->size * arrival->leg / point_length(arrival->step)
                                           : wave->size / self->wave->top_speed;
  const double time = arrival->time < INFINITY ? arrival->time : self->earliest + crossing;
  return wave->inflows->mosaic->tolerance *
             lesser(crossing, greater(time - self->earliest, crossing / 100)) +
         1e4 * DBL_EPSILON * fabs(time);
}

static double lag_of(const Outflow *self, const Ray *arrival) {
  if (self->wave->view.ground.medium->form == FORM_ISOTROPIC || arrival->emitter < 0) return 0;
  const Emitter *emitter = self->wave->emitters + arrival->emitter;
  const double first = emitter->time[0] - emitter->piece.lag[0];
  const double last = emitter->time[1] - emitter->piece.lag[1];
  return arrival->time - (first + arrival->share * (last - first)) -
         sqrt(arrival->leg * point_length(arrival->step) / self->wave->top_speed);
}

/* Earliest rays do not cross, so the ray to a place between two samples leaves between theirs. The
 * emitters run round the fragment the other way, and one more on each side allows for errors. */
static void narrow_search(const Outflow *self, const Sample *a, const Sample *b,
                          TargetPoint *target) {
  const Wave *wave = self->wave;
  const int count = wave->first_of_side[wave->view.count],
            after = wave->first_of_side[self->side + 1];
  if (count < 4 || wave->seeded || a->rival_emitter == NO_EMITTER || b->rival_emitter == NO_EMITTER)
    return;
  const int one = (a->rival_emitter - after + count) % count,
            other = (b->rival_emitter - after + count) % count;
  const int low = one < other ? one : other, high = one + other - low;
  target->first = (after + low - (low > 0)) % count;
  target->last = (after + high + (high + 1 < count)) % count;
}

/* `a` and `b` lie on either side of it, or are NULL at an end. */
static Sample take_sample(Outflow *self, double at, const Sample *a, const Sample *b) {
  const Wave *wave = self->wave;
  TargetPoint target = {point_sum(self->start, point_scaled(self->along, at)), self->along,
                        self->side, .first = NO_EMITTER};
  if (a) narrow_search(self, a, b, &target);
  Ray best = a ? wave_arrive(wave, target)
               : wave_arrive_at_end(wave, target, at > 0.5, lesser(at, 1 - at));
  Sample sample = {.rival = best.time, .rival_slope = best.slope, .rival_emitter = best.emitter};
  const Piece *piece = profile_piece(self->inflow, at);
  Knot standing = {at, INFINITY, 0, 0, 0};
  if (piece) {
    const double length = piece->to - piece->from;
    const PiecePoint there = piece_at(piece, (at - piece->from) / length);
    standing.time = piece->time + there.time;
    standing.slope = there.slope / length;
    /* What has been sent is not taken back for a trifle, or two fragments could take turns. */
    const double trifle = self->least_gain * tolerance_of(self, &best);
    const bool holds = best.time < INFINITY && profile_piece(self->before, 1 - at);
    sample.tolerance = tolerance_of(self, &best);
    if (!(best.time < standing.time + (holds ? trifle : -trifle)))
      best = (Ray){.time = standing.time - trifle, .emitter = COMES_IN};
  }
  wave_arrive_along(wave, target, at, &best);
  sample.knot = best.emitter == COMES_IN ? standing : (Knot){at, best.time, best.slope, 0, 0};
  if (best.emitter != COMES_IN) sample.tolerance = tolerance_of(self, &best);
  sample.lag = best.emitter == COMES_IN ? NAN : lag_of(self, &best);
  sample.emitter = best.emitter;
  sample.origin = best.emitter == COMES_IN ? NO_ORIGIN : wave_origin(wave, &best);
  sample.share = best.share;
  sample.turns = best.turns;
  SlopeRange range = self->range;
  if (wave->view.ground.varies) {
    double room[MAX_COEFFICIENTS];
    const Metric metric = ground_metric(&wave->view.ground, target.point, room);
    range = metric_slope_range(&metric, self->along);
  }
  knot_set_fan(&sample.knot, range);
  self->budget--;
  return sample;
}

/* Whether the ray of one sample leaves from an end of the other's emitter, or near it. */
static bool leaves_beside(const Wave *wave, const Sample *one, const Sample *other) {
  const Emitter *own = wave->emitters + one->emitter, *its = wave->emitters + other->emitter;
  const Point foot = point_sum(own->from, point_scaled(own->along, one->share));
  const double reach = KINK_WIDTH * KINK_WIDTH * point_dot(its->along, its->along);
  return squared_distance(foot, its->from) < reach ||
         squared_distance(foot, point_sum(its->from, its->along)) < reach;
}

static bool runs_along(const Outflow *self, const Sample *sample) {
  return sample->emitter >= 0 && self->wave->emitters[sample->emitter].side == self->side;
}

/* Earliest rays do not cross. So between two from one emitter, all are from that. But two that run
 * along the side have the emitter itself between them. */
static bool are_of_one_branch(const Outflow *self, const Sample *a, const Sample *b) {
  const Wave *wave = self->wave;
  if (runs_along(self, a) || runs_along(self, b)) return false;
  if (a->emitter == b->emitter) return true;
  return a->emitter >= 0 && b->emitter >= 0 && a->knot.slope <= b->knot.slope &&
         (leaves_beside(wave, a, b) || leaves_beside(wave, b, a));
}

/* Two fronts can have the same slope at two places, and yet rise to a kink between them. */
static bool may_hide_kink(const Outflow *self, const Sample *a, const Sample *b, double tolerance) {
  const Wave *wave = self->wave;
  if ((b->knot.at - a->knot.at) * a->knot.half_width < tolerance) return false;
  if (a->emitter < 0 || b->emitter < 0) return true;
  const Emitter *first = wave->emitters + a->emitter, *last = wave->emitters + b->emitter;
  if (first == last && (a->share == b->share || first->side == NO_SIDE)) return false;
  if (!first->enters[0] || !first->enters[1] || !last->enters[0] || !last->enters[1]) return true;
  return first->branch != last->branch && !leaves_beside(wave, a, b) && !leaves_beside(wave, b, a);
}

/* Between two places where the inflow stands: the share of the way at which a ray from the other
 * sides might be earlier, or NAN. */
static double find_dip(const Outflow *self, const Sample *a, const Sample *b) {
  const double length = b->knot.at - a->knot.at, rise = b->rival - a->rival;
  if (!isfinite(rise)) return NAN;
  const double meeting = a->rival_slope < b->rival_slope
                             ? meeting_share(rise / length, a->rival_slope, b->rival_slope)
                             : NAN;
  const double share = isnan(meeting) ? 0.5 : meeting;
  const double bound = a->rival + share * (isnan(meeting) ? rise : a->rival_slope * length);
  const double inflow = profile_time(self->inflow, a->knot.at + share * length);
  return bound < inflow - lesser(a->tolerance, b->tolerance) ? share : NAN;
}

/* Appends the samples that are needed between the last one and `b`, and then `b`. */
static void refine(Outflow *self, const Sample *b, int depth) {
  const Sample *a = self->samples + self->count - 1;
  const double length = b->knot.at - a->knot.at, tolerance = lesser(a->tolerance, b->tolerance);
  const bool standing = a->emitter == COMES_IN && b->emitter == COMES_IN;
  const double sag = sag_between(&a->knot, &b->knot);
  double share = standing ? find_dip(self, a, b) : NAN;
  Piece piece = {0};
  bool related = false;
  if (!standing && sag > tolerance) {
    piece = piece_between(a->knot, b->knot);
    related = are_of_one_branch(self, a, b);
    const double trusted = a->knot.slope <= b->knot.slope ? TRUSTED_SAG : TRUSTED_SAG / 4;
    if (!related || fabs(piece.cubic[2]) > 4 * tolerance || sag > trusted * tolerance) {
      share = knots_meeting(&a->knot, &b->knot);
      if (isnan(share)) share = 0.5;
    }
  } else if (!standing && may_hide_kink(self, a, b, tolerance)) {
    piece = piece_between(a->knot, b->knot);
    related = true;
    share = 0.5;
  }
  if (!isnan(share) && depth < DEEPEST && self->budget > 0 && length > 4 * INSET) {
    /* Next to an end, twice as far is sure to lie beyond a kink. */
    const double margin = lesser(0.25, greater(2 * lesser(share, 1 - share), INSET / length));
    if (lesser(share, 1 - share) < 0.05) share = share < 0.5 ? margin : 1 - margin;
    const Sample middle = take_sample(self, a->knot.at + share * length, a, b);
    if (related && fabs(share - 0.5) < 0.3 && miss_at(&piece, &middle.knot, length) <= tolerance) {
      self->samples[self->count++] = middle;
    } else {
      refine(self, &middle, depth + 1);
      refine(self, b, depth + 1);
      return;
    }
  }
  self->samples[self->count++] = *b;
}

typedef struct {
  int count;
  double at[MOST_MARKS];
} Marks;

static void add_mark(Marks *marks, double at, double spacing) {
  if (!(at > spacing && at < 1 - spacing) || marks->count == MOST_MARKS) return;
  int place = marks->count;
  while (place > 0 && marks->at[place - 1] > at) place--;
  if ((place > 0 && at - marks->at[place - 1] < spacing) ||
      (place < marks->count && marks->at[place] - at < spacing))
    return;
  memmove(marks->at + place + 1, marks->at + place, (marks->count++ - place) * sizeof at);
  marks->at[place] = at;
}

/* A seed is marked where it is nearest, and on both sides of that if it lies on the side. */
static void mark_seed(const Outflow *self, Point seed, Marks *marks) {
  const Point offset = point_difference(seed, self->start);
  const double square = point_dot(self->along, self->along);
  const double at = point_dot(offset, self->along) / square;
  const bool on_side = fabs(point_cross(self->along, offset)) < INSET * square;
  add_mark(marks, at - on_side * 2 * INSET, INSET);
  if (on_side) add_mark(marks, at + 2 * INSET, INSET);
}

static void mark_rays(const Outflow *self, Marks *marks) {
  const Wave *wave = self->wave;
  marks->count = 0;
  for (const Emitter *own = wave->emitters; own < wave->emitters + wave->count; own++) {
    if (own->side == NO_SIDE) mark_seed(self, own->from, marks);
    for (int i = 0; i < 2; i++) {
      const double outward = point_cross(own->ray[i], self->along);
      const Point from = i ? point_sum(own->from, own->along) : own->from;
      if (own->side == self->side)
        add_mark(marks, i ? own->piece.to : own->piece.from, LEAST_SPACING);
      else if (own->enters[i] && outward > 0)
        add_mark(marks, point_cross(own->ray[i], point_difference(from, self->start)) / outward,
                 LEAST_SPACING);
    }
  }
}

/* Whether two samples are of one branch, which one piece follows so well that marks are needless.
 */
static bool is_gentle(const Outflow *self, const Sample *a, const Sample *b) {
  const Wave *wave = self->wave;
  const double tolerance = lesser(a->tolerance, b->tolerance);
  return a->emitter >= 0 && b->emitter >= 0 && !a->turns && !b->turns && !runs_along(self, a) &&
         wave->emitters[a->emitter].branch == wave->emitters[b->emitter].branch &&
         sag_between(&a->knot, &b->knot) < TRUSTED_SAG * tolerance / 4 &&
         fabs(piece_between(a->knot, b->knot).cubic[2]) < tolerance / 2;
}

/* As refine, with samples at some marks first. */
static void sample_marks(Outflow *self, const double *marks, int count, const Sample *b) {
  const Sample *a = self->samples + self->count - 1;
  if (count == 0) {
    refine(self, b, 0);
    return;
  }
  if (count <= 2 && is_gentle(self, a, b)) {
    self->samples[self->count++] = *b;
    return;
  }
  const Sample middle = take_sample(self, marks[count / 2], a, b);
  sample_marks(self, marks, count / 2, &middle);
  sample_marks(self, marks + count / 2 + 1, count - count / 2 - 1, b);
}

/* Where no ray starts at the end itself, it can be sampled more closely. */
static double inset_at(const Outflow *self, int end) {
  const Wave *wave = self->wave;
  const bool clear = !wave->seeded && !wave_emitter_beside(wave, self->side, end) &&
                     !wave_emitter_at(wave, self->side, end);
  return clear ? INSET * INSET : INSET;
}

static void sample_side(Outflow *self) {
  Marks marks;
  mark_rays(self, &marks);
  self->budget = MOST_SAMPLES;
  self->samples[0] = take_sample(self, inset_at(self, 0), NULL, NULL);
  self->count = 1;
  const Sample last = take_sample(self, 1 - inset_at(self, 1), NULL, NULL);
  sample_marks(self, marks.at, marks.count, &last);
  move_knot(&self->samples[0].knot, 0);
  move_knot(&self->samples[self->count - 1].knot, 1);
}

static bool gains_at(Profile before, double at, double time, double least) {
  return time < profile_time(before, 1 - at) - least;
}

static bool gains(const Outflow *self, Profile before) {
  for (const Sample *a = self->samples; a < self->samples + self->count; a++) {
    const double least = self->least_gain * a->tolerance;
    if (a->emitter != COMES_IN && gains_at(before, a->knot.at, a->knot.time, least)) return true;
    if (a + 1 == self->samples + self->count || !is_sent(a) || a[0].emitter == COMES_IN ||
        a[1].emitter == COMES_IN)
      continue;
    const Piece piece = piece_between(a[0].knot, a[1].knot);
    if (gains_at(before, (piece.from + piece.to) / 2, piece.time + piece_at(&piece, 0.5).time,
                 least + a->tolerance / 4))
      return true;
  }
  return false;
}

Profile outflow_find(Outflow *outflow, int side, Profile before, double least_gain) {
  const Wave *wave = outflow->wave;
  const Mosaic *mosaic = wave->inflows->mosaic;
  outflow->side = side;
  outflow->start = wave->view.sides[side].start;
  outflow->along = view_side(&wave->view, side);
  outflow->inflow =
      inflows_profile(wave->inflows, mosaic->fragments[wave->fragment].first_side + side);
  outflow->before = before;
  outflow->least_gain = least_gain;
  if (!wave->view.ground.varies)
    outflow->range = metric_slope_range(&wave->view.central, outflow->along);
  sample_side(outflow);
  if (!gains(outflow, before)) return (Profile){0};
  return samples_to_profile(outflow->samples, outflow->count, outflow->between, outflow->pieces);
}
