/* Snapshots for ParaView. */
#ifndef HJDG_OUTPUT_VTU_H
#define HJDG_OUTPUT_VTU_H

#include "output/quantity.h"
#include "output/series.h"

extern const Series solution_series;

/* VTK's number for a Lagrange cell. */
uint8_t vtu_cell_type(Shape shape);

/* Collective. One file of Lagrange cells, which every rank writes its part of. */
Status vtu_write(const char *path, const Space *space, const Quantities *quantities, double time);

#endif
