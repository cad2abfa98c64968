/* Refuses a narrow band where it could not be right. */
#ifndef HJDG_SCHEME_BAND_SUPPORT_H
#define HJDG_SCHEME_BAND_SUPPORT_H

#include "scheme/discretisation.h"

/* Collective. A front moves regardless of the other levels of phi only if H(s p) = s H(p) for
 * s > 0. This tries that in every cell. */
Status band_check_hamiltonian(Discretisation on);

#endif
