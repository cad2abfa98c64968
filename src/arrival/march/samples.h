/* Times that have been found along a side, and the fewest pieces that stand for them. */
#ifndef HJDG_ARRIVAL_MARCH_SAMPLES_H
#define HJDG_ARRIVAL_MARCH_SAMPLES_H

#include "arrival/march/profile.h"

enum { COMES_IN = -2 }; /* in place of an emitter: the time that has come in by the side stands */

/* As shares of the side. An end is sampled this far inside, where its ray has one direction; a step
 * that is shorter than the second may hold a kink. */
#define INSET 1e-6
#define KINK_WIDTH 0.02

typedef struct {
  Knot knot;
  double tolerance, lag;
  double rival, rival_slope; /* the time by the other sides */
  int rival_emitter, emitter, origin;
  double share; /* of the emitter */
  bool turns;
} Sample;

static inline void move_knot(Knot *knot, double to) {
  knot->time += (to - knot->at) * knot->slope;
  knot->at = to;
}

/* Where two tangents meet, as a share of the way between them; NAN if that is not between. */
static inline double meeting_share(double rise, double first_slope, double last_slope) {
  const double share = (rise - last_slope) / (first_slope - last_slope);
  return share >= 0 && share <= 1 ? share : NAN;
}

static inline double knots_meeting(const Knot *a, const Knot *b) {
  return meeting_share((b->time - a->time) / (b->at - a->at), a->slope, b->slope);
}

/* How far a piece between two knots can lie from their chord. */
static inline double sag_between(const Knot *a, const Knot *b) {
  const double length = b->at - a->at, rise = b->time - a->time;
  return greater(fabs(a->slope * length - rise), fabs(b->slope * length - rise)) / 4;
}

static inline double miss_at(const Piece *piece, const Knot *knot, double spacing) {
  const double length = piece->to - piece->from;
  const PiecePoint there = piece_at(piece, (knot->at - piece->from) / length);
  return fabs(piece->time + there.time - knot->time) +
         fabs(there.slope / length - knot->slope) * spacing / 8;
}

/* Whether the step from a sample to the next goes out by the side. */
static inline bool is_sent(const Sample *a) {
  return (a[0].emitter != COMES_IN || a[1].emitter != COMES_IN) &&
         a[0].knot.time + a[1].knot.time < INFINITY && a[0].knot.at < a[1].knot.at;
}

/* Merges the steps that are sent, in the direction of the side's twin. `between` is room for a
 * piece to each sample, and `pieces` for MOST_PIECES. */
Profile samples_to_profile(Sample *samples, int count, Piece *between, Piece *pieces);

#endif
