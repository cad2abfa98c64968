/* Whether a run fits the index types and the memory. */
#ifndef HJDG_SOLVER_CAPACITY_H
#define HJDG_SOLVER_CAPACITY_H

#include "operator/operator.h"

/* Bytes. */
typedef struct {
  double values;  /* of all rasters, which the ranks share out */
  double largest; /* the values of one, if it is text, which rank 0 holds whole while it deals */
  double reading; /* the most that rank 0 needs to read one */
  double library; /* GDAL on rank 0, with the blocks that it keeps */
} RasterMemory;

/* Collective. */
RasterMemory capacity_of_rasters(MPI_Comm comm, const Case *problem);

typedef struct {
  GlobalId cells;
  int ranks;
  OperatorNeeds needs;
  RasterMemory rasters;
} RunSize;

/* A model of the largest rank's memory. */
double capacity_bytes_per_rank(RunSize size);

Status capacity_check_indices(RunSize size);

/* Collective, but may fail on some ranks only. Compares with the memory of each node, and the
 * limits of the process, its control group and its SLURM job. */
Status capacity_check_memory(MPI_Comm comm, RunSize size);

/* Collective. The most cells that leave the ranks some room; `size.cells` is not read. */
double capacity_most_cells(MPI_Comm comm, RunSize size);

#endif
