/* The point sources of a case, with its files read. Every rank holds them all. */
#ifndef HJDG_PARALLEL_SOURCE_POINTS_H
#define HJDG_PARALLEL_SOURCE_POINTS_H

#include "case/case.h"

#include <mpi.h>

typedef struct {
  int count;
  Point *points;
  double *times;
  const char **places; /* for messages: "case.yaml:12: sources" or "ignitions.csv:7" */
} SourcePoints;

/* Collective. In the order given; entries of the kind SOURCE_INSIDE are passed over. */
Status source_points_read(Pool *pool, MPI_Comm comm, int dimension, int source_count,
                          const FrontSource *sources, SourcePoints *points);

#endif
