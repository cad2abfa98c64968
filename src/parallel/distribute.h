/* From the mesh that a case names to each rank's share of it. */
#ifndef HJDG_PARALLEL_DISTRIBUTE_H
#define HJDG_PARALLEL_DISTRIBUTE_H

#include "case/case.h"
#include "parallel/domain.h"

typedef struct {
  const Case *problem; /* only `mesh`, `refine` and `periodic` are read */
  bool single_rank;    /* every cell goes to rank 0 */
  int parts_per_rank;  /* above 1, so many parts each are dealt in turn, to spread a narrow band */

  /* Optional. Called on all ranks once the refined size is known, before anything of that size is
   * allocated. A failure on any rank refuses the run. */
  Status (*admit)(void *context, Shape shape, GlobalId refined_cells);
  void *context;
} DomainSpec;

/* Collective. PETSc must be initialised, and stay so until `pool` is cleared. */
Status domain_create(Pool *pool, MPI_Comm comm, DomainSpec spec, Domain *domain);

/* Collective. A hash of the cells, their links and labels, the same for every partition. */
uint64_t domain_fingerprint(const Domain *domain);

#endif
