#include "parallel/domain.h"

#include <math.h>

double domain_finest_cells(const Domain *domain) {
  enum { LAST_ROOT, LONGEST_PATH, MAXIMA };
  int64_t largest[MAXIMA] = {0};
  for (LocalIndex cell = 0; domain->key && cell < domain->owned; cell++) {
    const CellKey key = domain->key[cell];
    if (key.root > largest[LAST_ROOT]) largest[LAST_ROOT] = key.root;
    if ((int64_t)key.path > largest[LONGEST_PATH]) largest[LONGEST_PATH] = (int64_t)key.path;
  }
  MPI_Allreduce(MPI_IN_PLACE, largest, MAXIMA, MPI_INT64_T, MPI_MAX, domain->comm);
  if (largest[LONGEST_PATH] == 0) return (double)domain->global_cells;
  return ldexp((double)largest[LAST_ROOT] + 1, ilogb((double)largest[LONGEST_PATH]));
}
