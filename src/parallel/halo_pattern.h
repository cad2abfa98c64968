/* Which owned cells are ghosts on which ranks. */
#ifndef HJDG_PARALLEL_HALO_PATTERN_H
#define HJDG_PARALLEL_HALO_PATTERN_H

#include "parallel/domain.h"

#include <petscsf.h>

typedef struct HaloPattern {
  PetscSF forest; /* its roots are the shared cells, its leaves the ghosts */
  LocalIndex shared_count;
  LocalIndex *shared;
  bool empty; /* a part with no shared cell on any rank */
} HaloPattern;

/* Collective. Sets `domain->halo_pattern`. `sources` gives each ghost's owner and its index there
 * before the owned cells were sorted; `order[cell]` is that earlier index of an owned cell.
 * Overwrites `sources`. */
Status halo_pattern_create(Pool *pool, PetscSFNode *sources, const LocalIndex *order,
                           Domain *domain);

/* Collective. The pattern of those shared cells that are `held`, which is by owned cell. */
Status halo_pattern_part(Pool *pool, MPI_Comm comm, const HaloPattern *whole, const bool *held,
                         HaloPattern **part);

/* Collective. Fills the ghosts' part of an array over owned cells and ghosts. */
Status halo_pattern_mirror(const Domain *domain, void *array, size_t cell_size);

/* Collective. Copies the entries of any `count` cells from their owners' arrays over owned cells.
 */
Status halo_pattern_fetch(const Domain *domain, LocalIndex count, PetscSFNode *sources,
                          size_t cell_size, const void *owned, void *fetched);

#endif
