/* The time along a side of a fragment, in pieces.
 *
 * A piece is the time of rays that fan out from one point, in a uniform medium, plus a cubic that
 * fits the times and slopes at both its ends. So the cone of a source or of a corner is factored
 * out of every piece, without anyone knowing where its apex is. */
#ifndef HJDG_ARRIVAL_MARCH_PROFILE_H
#define HJDG_ARRIVAL_MARCH_PROFILE_H

#include "arrival/mosaic/mosaic.h"

enum { MOST_PIECES = 64 }; /* on a side */

/* With s from 0 to 1, and u going linearly from fan[0] to fan[1], the time is
 *   time + s (cubic[0] + s (cubic[1] + s cubic[2])) + width * integral of u / sqrt(1 + u^2) ds.
 * In an isotropic medium u is the tangent of the angle of the rays from the side's normal. */
typedef struct {
  double from, to; /* shares of the side */
  double time, cubic[3];
  float fan[2], width;
  float lag[2];   /* of the ends: the time, less that of the same way at the top speed */
  int32_t origin; /* that the rays come from without turning a corner, or NO_ORIGIN */
} Piece;

typedef struct {
  double time, slope, curvature; /* the first over that at the start; all by s */
} PiecePoint;

static inline PiecePoint piece_at(const Piece *piece, double s) {
  const double *cubic = piece->cubic, first = piece->fan[0], spread = piece->fan[1] - first;
  const double u = first + s * spread, root = sqrt(1 + u * u), sum = root + sqrt(1 + first * first);
  const double inverse = 1 / (root * sum), cosine = inverse * sum, width = piece->width;
  return (PiecePoint){
      s * (cubic[0] + s * (cubic[1] + s * cubic[2]) + width * (u + first) * inverse * root),
      cubic[0] + s * (2 * cubic[1] + 3 * s * cubic[2]) + width * u * cosine,
      2 * cubic[1] + 6 * s * cubic[2] + width * spread * cosine * cosine * cosine};
}

static inline void piece_ends(const Piece *piece, double times[2], double slopes[2]) {
  const double *cubic = piece->cubic, u = piece->fan[0], v = piece->fan[1];
  const double root_u = sqrt(1 + u * u), root_v = sqrt(1 + v * v), sum = root_u + root_v;
  const double scale = piece->width / (root_u * root_v * sum);
  times[0] = piece->time;
  times[1] = piece->time + (cubic[0] + cubic[1] + cubic[2] + scale * (u + v) * root_u * root_v);
  slopes[0] = cubic[0] + scale * u * root_v * sum;
  slopes[1] = cubic[0] + 2 * cubic[1] + 3 * cubic[2] + scale * v * root_u * sum;
}

/* The time at a place on a side. The slope and its range are by the share of the side. */
typedef struct {
  double at, time, slope;
  double fan, half_width;
} Knot;

/* Sets the last two members from the range of the slope. */
void knot_set_fan(Knot *knot, SlopeRange range);

/* The same, seen from the twin of the side. */
static inline Knot knot_reversed(Knot knot) {
  return (Knot){1 - knot.at, knot.time, -knot.slope, -knot.fan, knot.half_width};
}

/* Has no lag and no origin. The size of `cubic[2]` tells how well a fan explains the knots. */
Piece piece_between(Knot first, Knot last);

/* Pieces in rising order. They need not cover the side. */
typedef struct {
  int count;
  const Piece *pieces;
} Profile;

/* The piece that holds a share of the side, or NULL. */
static inline const Piece *profile_piece(Profile profile, double at) {
  for (const Piece *piece = profile.pieces; piece < profile.pieces + profile.count; piece++)
    if (at <= piece->to) return at >= piece->from ? piece : NULL;
  return NULL;
}

/* Infinite where there is no piece. */
static inline double profile_time(Profile profile, double at) {
  const Piece *piece = profile_piece(profile, at);
  if (!piece) return INFINITY;
  return piece->time + piece_at(piece, (at - piece->from) / (piece->to - piece->from)).time;
}

/* For each side, and each twin on another rank: the times that come in from across it. */
typedef struct {
  Pool *pool;
  const Mosaic *mosaic;
  struct ProfileSlot {
    uint32_t first;
    uint8_t count, room;
  } * slots;
  size_t count, room;
  Piece *pieces;
} Inflows;

Status inflows_create(Pool *pool, const Mosaic *mosaic, Inflows *inflows);

static inline Profile inflows_profile(const Inflows *inflows, LocalIndex side) {
  return (Profile){inflows->slots[side].count, inflows->pieces + inflows->slots[side].first};
}

/* Gives a side `count` pieces in place of its own, for the caller to fill. */
Status inflows_renew(Inflows *inflows, LocalIndex side, int count, Piece **pieces);

#endif
