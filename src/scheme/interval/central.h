/* The central DG scheme of Li and Yakovlev, on an interval. A cell stores phi's modes, and then
 * those of a second solution on the staggered window that starts at its centre. */
#ifndef HJDG_SCHEME_CENTRAL_H
#define HJDG_SCHEME_CENTRAL_H

#include "scheme/engine.h"

extern const Engine CENTRAL_ENGINE;

/* Collective. Projects the initial data on both meshes. */
Status central_start(Discretisation on, double *state);

#endif
