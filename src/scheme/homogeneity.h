/* A front moves regardless of the other levels of phi only if H(s p) = s H(p) for s > 0. */
#ifndef HJDG_SCHEME_HOMOGENEITY_H
#define HJDG_SCHEME_HOMOGENEITY_H

#include "scheme/discretisation.h"

/* Collective. Tries that in every cell, and otherwise refuses the case's `key`, which asks for
 * `feature`. H must be of first order and free of phi. */
Status require_homogeneity(Discretisation on, const char *key, const char *feature,
                           const char *remedy);

#endif
