/* Monotone numerical Hamiltonians on an interval, for any H. The span between the two slopes is
 * walked in pieces, and a piece is split where dH/dp changes sign. */
#ifndef HJDG_KERNEL_SIMD_MONOTONE_H
#define HJDG_KERNEL_SIMD_MONOTONE_H

#include "kernel/simd/hamiltonian.h"

/* ldg needs them at the points of a cell, the quadratic elements at a face. */
#define SPANS (FORM(scheme) == KERNEL_LDG ? POINTS : 1)

/* A span gets so many pieces per largest slope in the mesh, and at most twice that. */
enum { PIECES_PER_SCALE = 32, BISECTIONS = 30 };

typedef struct {
  Vector at[BATCH_ROOM];
} Batch;

/* H along one span, as far as it has been walked. */
typedef struct {
  Vector first, last, least, greatest, variation, top_speed;
} Profile;

RARE void run_at_slopes(JOB, const Batch *slope, Arguments arguments, Results *results) {
  const Batch flat = {0};
  arguments.value[ARGUMENT_PX] = slope->at;
  arguments.value[ARGUMENT_PY] = flat.at;
  hamiltonian_run(job, RESULT_BY_PX, SPANS, arguments, results);
}

INLINE void profile_extend(Profile *profile, Vector value) {
  profile->least = vector_min(profile->least, value);
  profile->greatest = vector_max(profile->greatest, value);
  profile->variation += vector_abs(value - profile->last);
  profile->last = value;
}

/* `speed` is dH/dp at `from`, and `turns` is 1 where its sign at `to` is the opposite. */
INLINE void visit_turning_points(JOB, Batch from, Batch to, const Batch *speed, const Batch *turns,
                                 Arguments arguments, Profile *profile) {
  const Vector zero = vector_splat(0);
  Results results;
  for (int step = 0; step < BISECTIONS; step++) {
    Batch middle;
    EACH (q, SPANS) middle.at[q] = 0.5 * (from.at[q] + to.at[q]);
    run_at_slopes(job, &middle, arguments, &results);
    EACH (q, SPANS) {
      const Vector agreement = results.value[RESULT_BY_PX][q] * speed->at[q];
      from.at[q] = if_above(agreement, zero, middle.at[q], from.at[q]);
      to.at[q] = if_above(agreement, zero, to.at[q], middle.at[q]);
    }
  }
  EACH (q, SPANS)
    profile_extend(&profile[q],
                   vector_select(turns->at[q], results.value[RESULT_H][q], profile[q].last));
}

INLINE Vector piece_count(JOB, Vector span) {
  const Vector wanted = vector_floor(PIECES_PER_SCALE * vector_abs(span) / job->gradient_scale);
  const Vector most = vector_splat(2 * PIECES_PER_SCALE);
  return 1 + if_above(most, wanted, wanted, most);
}

/* NOLINTBEGIN(clang-analyzer-deadcode.DeadStores): only some fluxes read `from` */
/* A lane that has arrived stays where it is, so the other lanes have no effect on its result. */
INLINE void walk_spans(JOB, const Batch *left, const Batch *right, Arguments arguments,
                       Profile *profile) {
  const Vector zero = vector_splat(0);
  Batch pieces, from = *left, to, speed, turns;
  Vector most_pieces = zero;
  Results results;
  run_at_slopes(job, left, arguments, &results);
  EACH (q, SPANS) {
    const Vector value = results.value[RESULT_H][q];
    speed.at[q] = results.value[RESULT_BY_PX][q];
    profile[q] = (Profile){value, value, value, value, zero, vector_abs(speed.at[q])};
    pieces.at[q] = piece_count(job, right->at[q] - left->at[q]);
    most_pieces = vector_max(pieces.at[q], most_pieces);
  }
  for (int piece = 0; any_above(most_pieces, vector_splat(piece)); piece++, from = to) {
    EACH (q, SPANS) {
      const Vector remaining = positive_part(1 - (piece + 1.0) / pieces.at[q]);
      to.at[q] = right->at[q] - remaining * (right->at[q] - left->at[q]);
    }
    run_at_slopes(job, &to, arguments, &results);
    bool any_turns = false;
    EACH (q, SPANS) {
      /* A speed of exactly 0 may be the start of a flat stretch, with the extremum before it. */
      const Vector onward = results.value[RESULT_BY_PX][q] * vector_sign(speed.at[q]);
      turns.at[q] = vector_select(speed.at[q], vector_less_equal(onward, zero), zero);
      any_turns |= any_above(turns.at[q], zero);
    }
    if (any_turns && FORM(flux) != KERNEL_LAX_FRIEDRICHS)
      visit_turning_points(job, from, to, &speed, &turns, arguments, profile);
    EACH (q, SPANS) {
      speed.at[q] = results.value[RESULT_BY_PX][q];
      profile_extend(&profile[q], results.value[RESULT_H][q]);
      profile[q].top_speed = vector_max(vector_abs(speed.at[q]), profile[q].top_speed);
    }
  }
}
/* NOLINTEND(clang-analyzer-deadcode.DeadStores) */

/* Fills `value` from the slopes on the left and on the right. Returns the largest |dH/dp| met. */
RARE Vector monotone_hamiltonian(JOB, const Batch *left, const Batch *right, Arguments arguments,
                                 Batch *value) {
  Profile profile[BATCH_ROOM];
  Vector top_speed = vector_splat(0);
  walk_spans(job, left, right, arguments, profile);
  EACH (q, SPANS) {
    const Profile *h = &profile[q];
    const Vector span = right->at[q] - left->at[q];
    const Vector dissipation =
        FORM(flux) == KERNEL_ENGQUIST_OSHER
            ? vector_sign(span) * h->variation
            : span * vector_max(h->top_speed, vector_splat(job->least_speed[0]));
    value->at[q] = FORM(flux) == KERNEL_GODUNOV
                       ? if_above(span, vector_splat(0), h->least, h->greatest)
                       : 0.5 * (h->first + h->last - dissipation);
    top_speed = vector_max(h->top_speed, top_speed);
  }
  return top_speed;
}

#endif
