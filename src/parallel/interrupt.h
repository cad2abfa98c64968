/* Lets the library's caller abandon a solve that takes no time steps, and so has no checkpoint. */
#ifndef HJDG_PARALLEL_INTERRUPT_H
#define HJDG_PARALLEL_INTERRUPT_H

#include "base/pool.h"

#include <mpi.h>
#include <stdbool.h>

/* Until `pool` is cleared. `is_wanted` may be NULL. */
Status interrupt_allow(Pool *pool, bool (*is_wanted)(void *context), void *context);

/* Whether this rank has been asked. A long loop that does not communicate may leave early for it,
 * if interrupt_check follows. Costs about a microsecond. */
bool interrupt_is_pending(void);

/* Collective. STATUS_STOPPED if any rank has been asked. */
Status interrupt_check(MPI_Comm comm);

#endif
