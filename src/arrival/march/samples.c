#include "arrival/march/samples.h"

/* If the pieces are too many, the tolerance is doubled. From this factor on they also bridge what
 * is not sent. */
static const double BRIDGING_SLACK = 1e3;
enum { MOST_DOUBLINGS = 24 };

typedef struct {
  Sample *samples;
  int count;
  Piece *between, *pieces;
} Merger;

/* A short step across a kink becomes a point, to which the branches on both sides go on. */
static void close_kinks(Merger *self) {
  for (Sample *a = self->samples; a + 1 < self->samples + self->count; a++) {
    Knot *first = &a[0].knot, *last = &a[1].knot;
    const double length = last->at - first->at, tolerance = lesser(a[0].tolerance, a[1].tolerance);
    if (!is_sent(a) || length > KINK_WIDTH || fabs(last->slope - first->slope) < 16 * tolerance ||
        first->at == 0 || last->at == 1)
      continue;
    if (length > 8 * INSET && (last->slope > first->slope || sag_between(first, last) > tolerance))
      continue;
    const double share = knots_meeting(first, last);
    if (isnan(share)) continue;
    const double at = first->at + share * length;
    move_knot(first, at);
    move_knot(last, at);
    a++;
  }
}

/* Whether one piece stands for all those between two samples, to `slack` times half the tolerance.
 */
static bool can_merge(const Merger *self, int first, int last, double slack) {
  const Sample *samples = self->samples;
  const Piece whole = piece_between(samples[first].knot, samples[last].knot);
  for (int i = first; i < last; i++) {
    const double tolerance = slack * lesser(samples[i].tolerance, samples[i + 1].tolerance) / 2;
    const Piece *part = self->between + i;
    const Knot middle = {.at = (part->from + part->to) / 2,
                         .time = part->time + piece_at(part, 0.5).time};
    if (miss_at(&whole, &middle, 0) > tolerance) return false;
    if (i > first && miss_at(&whole, &samples[i].knot,
                             (samples[i + 1].knot.at - samples[i - 1].knot.at) / 2) > tolerance)
      return false;
  }
  return true;
}

/* That of the longest step, by whichever of its rays is further from another branch. */
static int origin_between(const Sample *first, const Sample *last) {
  const Sample *a = first;
  for (const Sample *own = first + 1; own < last; own++)
    if (own[1].knot.at - own[0].knot.at > a[1].knot.at - a[0].knot.at) a = own;
  double depths[2];
  for (int i = 0; i < 2; i++)
    depths[i] = a[i].emitter == COMES_IN ? -1 : a[i].turns ? 1 : lesser(a[i].share, 1 - a[i].share);
  return a[depths[1] > depths[0]].origin;
}

static Piece piece_for_twin(const Sample *first, const Sample *last) {
  Piece piece = piece_between(knot_reversed(last->knot), knot_reversed(first->knot));
  const Sample *known = isnan(first->lag) ? first + 1 : first;
  const Sample *ends[2] = {last, first};
  for (int i = 0; i < 2; i++)
    piece.lag[i] = (float)(isnan(ends[i]->lag) ? known->lag : ends[i]->lag);
  piece.origin = origin_between(first, last);
  return piece;
}

/* Fills the pieces from the last backwards. Returns their number, or 0 if they are too many. */
static int merge(Merger *self, double slack) {
  int count = 0;
  for (int first = 0, last; first + 1 < self->count; first = last) {
    last = first + 1;
    if (!is_sent(self->samples + first)) continue;
    int end = last;
    while (end + 1 < self->count && (is_sent(self->samples + end) || slack > BRIDGING_SLACK)) end++;
    if (end > last && can_merge(self, first, end, slack)) last = end;
    while (last + 1 < end && can_merge(self, first, last + 1, slack)) last++;
    if (++count > MOST_PIECES) return 0;
    self->pieces[MOST_PIECES - count] = piece_for_twin(self->samples + first, self->samples + last);
  }
  return count;
}

Profile samples_to_profile(Sample *samples, int count, Piece *between, Piece *pieces) {
  Merger merger = {samples, count, between, pieces};
  close_kinks(&merger);
  for (int i = 0; count > 2 && i + 1 < count; i++)
    between[i] = piece_between(samples[i].knot, samples[i + 1].knot);
  int merged = 0;
  for (int i = 0; i < MOST_DOUBLINGS && merged == 0; i++) merged = merge(&merger, 1 << i);
  return (Profile){merged, pieces + MOST_PIECES - merged};
}
