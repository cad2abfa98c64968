/* The cells in which a coefficient of H varies faster than a polynomial can follow. The scheme
 * sees it only at its quadrature points, so the safeguard checks them in every step. */
#ifndef HJDG_SCHEME_STEEP_CELLS_H
#define HJDG_SCHEME_STEEP_CELLS_H

#include "element/element.h"
#include "scheme/safeguard/node_table.h"

/* Collective. Adds them to `steep`, which has a set for each block of `lanes` cells. */
Status find_steep_cells(const Element *element, const NodeTable *coefficients, int lanes,
                        LaneSet *steep);

#endif
