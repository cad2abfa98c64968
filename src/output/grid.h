/* `output.grid`: a function at the centres of a raster's pixels. All functions are collective. */
#ifndef HJDG_OUTPUT_GRID_H
#define HJDG_OUTPUT_GRID_H

#include "gis/grid_file.h"
#include "output/quantity.h"

typedef struct {
  MPI_Comm comm;
  GridLayout layout;    /* its system is known on rank 0 */
  bool transformed;     /* that is not the case's */
  Transform *transform; /* on rank 0 */
} OutputGrid;

/* Finds every fault of the key. Keeps nothing of the domain but its extent. */
Status output_grid_create(Pool *pool, const Case *problem, const Domain *domain, OutputGrid *grid);

/* Writes STEM.tif or the like, in memory that does not grow with the number of rows. */
Status output_grid_write(const OutputGrid *grid, const char *stem, const Space *space,
                         Quantity quantity, double time);

#endif
