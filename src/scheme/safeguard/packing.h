/* Brings suspects and their neighbours, from this rank or others, into the kernel's layout. */
#ifndef HJDG_SCHEME_SAFEGUARD_PACKING_H
#define HJDG_SCHEME_SAFEGUARD_PACKING_H

#include "scheme/safeguard/state.h"

Status allocate_check(Pool *pool, Safeguard *safeguard);

/* Collective. Sends the ghosts' edges and coefficients, once for each mesh. */
Status share_fixed_values(Pool *pool, Safeguard *safeguard);

/* Collective. Send the ghosts' values at the start of a step. */
Status begin_start_exchange(Safeguard *safeguard, const double *start);
Status end_start_exchange(Safeguard *safeguard);

/* Checks at most MOST_CORE suspects from `first` on. Mends them in `state`, and fills `mended`. */
void check_suspects(Safeguard *safeguard, LocalIndex first, LocalIndex count, double time,
                    const double *start, double *state);

#endif
