/* All that sends rays into one fragment: the pieces that have come in by its sides, and its seeds.
 */
#ifndef HJDG_ARRIVAL_MARCH_WAVE_H
#define HJDG_ARRIVAL_MARCH_WAVE_H

#include "arrival/march/leg.h"
#include "arrival/march/profile.h"

enum { NO_SIDE = -1, NO_EMITTER = -1 };

/* A piece of a profile, or a seed. It sends rays to its left. */
typedef struct {
  Point from, along;
  Piece piece;
  int side;                 /* of the fragment, or NO_SIDE */
  int branch;               /* shared by neighbours whose rays do not cross in the fragment */
  double time[2], slope[2]; /* at its ends */
  Point ray[2], slowness[2];
  bool enters[2]; /* or else the ray is reflected totally */
  bool grazes;    /* one is, or nearly, as far as the medium varies */
} Emitter;

typedef struct {
  const Inflows *inflows;
  LocalIndex fragment; /* that is loaded, or WALL */
  FragmentView view;
  double central[MAX_COEFFICIENTS];
  double optimism;  /* no leg takes less than this share of its time in the central metric */
  double top_speed; /* of the central metric */
  double size;      /* of the cell */
  double start;     /* of the region that covers the fragment, or infinite */
  bool seeded;      /* a front starts in it */
  int count;
  Emitter *emitters;  /* side by side, then the seeds */
  int *first_of_side; /* and one more */
  double *bounds;
} Wave;

/* Once the seeds are planted. */
Status wave_create(Pool *pool, const Inflows *inflows, Wave *wave);

/* Takes a fragment without its emitters. */
void wave_load_fragment(Wave *wave, LocalIndex fragment);

/* Takes what has come into a fragment so far. */
void wave_load(Wave *wave, LocalIndex fragment);

/* Makes the loaded fragment uniform, with these coefficients. */
void wave_set_medium(Wave *wave, const double *coefficients);

/* The emitter at the start or the end of a side, or NULL. */
static inline const Emitter *wave_emitter_at(const Wave *wave, int side, int end) {
  const int first = wave->first_of_side[side], last = wave->first_of_side[side + 1] - 1;
  if (first > last) return NULL;
  const Emitter *emitter = wave->emitters + (end ? last : first);
  return (end ? emitter->piece.to == 1 : emitter->piece.from == 0) ? emitter : NULL;
}

/* The emitter on the other side of that corner, or NULL. */
static inline const Emitter *wave_emitter_beside(const Wave *wave, int side, int end) {
  const int sides = wave->view.count;
  return wave_emitter_at(wave, end ? (side + 1 < sides ? side + 1 : 0) : (side ? side : sides) - 1,
                         !end);
}

#endif
