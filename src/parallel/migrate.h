/* Deals the cells of a domain to other ranks. */
#ifndef HJDG_PARALLEL_MIGRATE_H
#define HJDG_PARALLEL_MIGRATE_H

#include "parallel/domain.h"

/* Collective. `owner` gives the new rank of each owned cell. The result shares the labels of
 * `domain`, which must not be adapted. */
Status domain_migrate(Pool *pool, const Domain *domain, const int *owner, Domain *moved);

#endif
