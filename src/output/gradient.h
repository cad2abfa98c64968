/* The components of the gradient, as quantities for snapshots and probes. */
#ifndef HJDG_OUTPUT_GRADIENT_H
#define HJDG_OUTPUT_GRADIENT_H

#include "element/tables.h"
#include "output/quantity.h"

/* Appends px and, in the plane, py: those of the polynomial or, in a cell that is linear between
 * its nodes, of that function. `array` must outlive them. */
Status gradient_add_quantities(Pool *pool, const CellArray *array, const Tables *tables,
                               Quantities *quantities);

#endif
