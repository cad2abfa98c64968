#ifndef HJDG_PARALLEL_SUM_H
#define HJDG_PARALLEL_SUM_H

#include <mpi.h>
#include <stddef.h>

/* Collective. The sum of all ranks' terms, with the same bits however they are ordered or shared
 * out. NAN if a term is not finite. */
double sum_reproducibly(MPI_Comm comm, size_t count, const double *terms);

#endif
