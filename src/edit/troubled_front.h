/* Where the front lies in a troubled cell.
 *
 * At a kink or a jump in the speed, the nodes behind the front and those ahead change at different
 * rates. The zero between them moves at a blend of the two, and so would rush into slow ground if
 * each reinitialisation took it for the front. Only the nodes ahead tell how far the front has
 * still to go. So those are trusted, and the ones behind are set to give the slope of a distance.
 * No node changes its side. */
#ifndef HJDG_EDIT_TROUBLED_FRONT_H
#define HJDG_EDIT_TROUBLED_FRONT_H

#include "edit/editor.h"

typedef struct {
  const Nodal *nodal;
  Sampler *hamiltonian; /* NULL if no cell can be troubled */
  double time;          /* at which H is read; the caller sets it */
} TroubledFront;

Status troubled_front_create(Pool *pool, const Editor *editor, TroubledFront *front);

/* `front` must outlive the result. */
NodeRevision troubled_front_revision(TroubledFront *front);

#endif
