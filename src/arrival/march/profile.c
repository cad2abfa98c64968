#include "arrival/march/profile.h"

/* Rays that run along a side have this tangent. Their slope is then right to 5e-9. */
static const double GRAZING = 1e4;

void knot_set_fan(Knot *knot, SlopeRange range) {
  const double sine = (knot->slope - range.middle) / range.half_width, spare = 1 - sine * sine;
  knot->fan = spare * (GRAZING * GRAZING) > 1 ? sine / sqrt(spare) : copysign(GRAZING, sine);
  knot->half_width = range.half_width;
}

static void fit_cubic(Piece *piece, double rise, double first_slope, double last_slope) {
  piece->cubic[0] = first_slope;
  piece->cubic[1] = 3 * rise - 2 * first_slope - last_slope;
  piece->cubic[2] = first_slope + last_slope - 2 * rise;
}

/* Where rays curve away from a side that they graze, the cubic alone fits better. */
Piece piece_between(Knot first, Knot last) {
  const double length = last.at - first.at, rise = last.time - first.time;
  Piece piece = {first.at,
                 last.at,
                 first.time,
                 .fan = {(float)first.fan, (float)last.fan},
                 .width = (float)(length * (first.half_width + last.half_width) / 2),
                 .origin = NO_ORIGIN};
  const double u = piece.fan[0], v = piece.fan[1], width = piece.width;
  const double root_u = sqrt(1 + u * u), root_v = sqrt(1 + v * v);
  const double slopes[2] = {first.slope * length, last.slope * length};
  fit_cubic(&piece, rise - width * (u + v) / (root_u + root_v), slopes[0] - width * u / root_u,
            slopes[1] - width * v / root_v);
  if (fabs(piece.cubic[2]) <= fabs(slopes[0] + slopes[1] - 2 * rise) + 1e-7 * width) return piece;
  piece.width = piece.fan[0] = piece.fan[1] = 0;
  fit_cubic(&piece, rise, slopes[0], slopes[1]);
  return piece;
}

Status inflows_create(Pool *pool, const Mosaic *mosaic, Inflows *inflows) {
  const size_t sides = (size_t)mosaic->side_count + mosaic->border_count;
  *inflows = (Inflows){.pool = pool, .mosaic = mosaic};
  ALLOCATE(pool, inflows->slots, sides);
  RESERVE(pool, inflows->pieces, inflows->room, sides + 1);
  return STATUS_OK;
}

Status inflows_renew(Inflows *inflows, LocalIndex side, int count, Piece **pieces) {
  struct ProfileSlot *slot = inflows->slots + side;
  if (count > slot->room) {
    if (inflows->count + count > UINT32_MAX)
      FAIL(STATUS_INPUT, "the cells of one rank have too many times to index; use more ranks");
    RESERVE(inflows->pool, inflows->pieces, inflows->room, inflows->count + count);
    *slot = (struct ProfileSlot){(uint32_t)inflows->count, .room = (uint8_t)count};
    inflows->count += count;
  }
  slot->count = (uint8_t)count;
  *pieces = inflows->pieces + slot->first;
  return STATUS_OK;
}
