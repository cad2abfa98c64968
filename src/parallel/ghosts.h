/* Turns a rank's share into its domain: sorted cells, local links and a layer of ghosts. */
#ifndef HJDG_PARALLEL_GHOSTS_H
#define HJDG_PARALLEL_GHOSTS_H

#include "parallel/domain.h"

/* Collective. The domain takes over the arrays of `share`, which `pool` must own. */
Status domain_from_share(Pool *pool, MPI_Comm comm, Mesh *share, GlobalId global_cells,
                         Domain *domain);

#endif
