/* Makes phi a signed distance, and leaves its front where it is. */
#ifndef HJDG_EDIT_REINITIALISE_H
#define HJDG_EDIT_REINITIALISE_H

#include "edit/target.h"

typedef struct Reinitialiser Reinitialiser;

typedef struct {
  const Editor *editor;
  Target *target;     /* or NULL; it has the last word */
  bool expects_front; /* if so, initial data without one get a warning */
} ReinitialiserSpec;

/* What `spec` points to must outlive the result. */
Status reinitialiser_create(Pool *pool, ReinitialiserSpec spec, Reinitialiser **created);

/* Replaces the initial data by the distance from the zero set of their formula. */
Action reinitialiser_start(Reinitialiser *reinitialiser);

/* Keeps phi a distance: at every time that a step lands on, and between them if it has drifted. */
Action reinitialiser_upkeep(Reinitialiser *reinitialiser);

#endif
