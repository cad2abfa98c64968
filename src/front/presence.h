/* Whether there is a front: whether phi is negative at one node and positive at another. */
#ifndef HJDG_FRONT_PRESENCE_H
#define HJDG_FRONT_PRESENCE_H

#include "front/lagrange.h"
#include "space/step.h"

enum { INSIDE, OUTSIDE, SIDES };

typedef struct {
  const Lagrange *lagrange;
  bool found[SIDES];
  LocalIndex witness[SIDES]; /* this rank's cells that were deepest on each side */
} Presence;

/* All collective. */
Presence presence_create(const Lagrange *lagrange, const CellArray *phi);

/* Returns the time at which the front vanished in this step, or NAN. While the witnesses stay on
 * their sides, no other cell is looked at. */
double presence_observe(Presence *presence, const Step *step);

/* Raises a notice if phi has no front, or one that the mesh cannot resolve. */
void presence_warn(const Presence *presence, const CellArray *phi);

#endif
