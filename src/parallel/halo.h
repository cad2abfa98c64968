/* Copies values from owned cells to the ghosts that mirror them on other ranks. */
#ifndef HJDG_PARALLEL_HALO_H
#define HJDG_PARALLEL_HALO_H

#include "parallel/domain.h"

typedef struct {
  int width;                /* doubles per cell */
  LocalIndex shared_count;  /* owned cells that are ghosts elsewhere */
  const LocalIndex *shared; /* those cells, each once */
  double *outgoing;         /* [shared_count][width], filled by the caller before halo_begin */
  double *ghost;            /* [domain->ghosts][width], valid after halo_end */
  struct HaloTransfer *transfer;
} Halo;

/* All collective. Between begin and end, leave both buffers alone. */
Status halo_create(Pool *pool, const Domain *domain, int width, Halo *halo);
Status halo_begin(Halo *halo);
Status halo_end(Halo *halo);

/* Collective. A halo with buffers of its own, for those of the shared cells that are `held`, which
 * is by owned cell. The other ghosts hold zeros. */
Status halo_part(Pool *pool, const Halo *whole, const bool *held, Halo *part);

#endif
