/* Refuses a narrow band where it could not be right. */
#ifndef HJDG_SCHEME_BAND_SUPPORT_H
#define HJDG_SCHEME_BAND_SUPPORT_H

#include "scheme/operator.h"

/* What can be told without a mesh. A case without a band passes. */
Status band_check_settings(const Case *problem);

/* Collective. A front moves regardless of the other levels of phi only if H(s p) = s H(p) for
 * s > 0. This tries that in every cell. */
Status band_check_hamiltonian(OperatorSpec spec);

#endif
