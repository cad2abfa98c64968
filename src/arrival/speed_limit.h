/* Where the time bends sharply along a face, as it does across a thin layer, a polynomial dips
 * below it. The next cell takes the dip for a front, and a head wave gains a little in every cell.
 * So there no node may be earlier than travel at the cell's greatest speed from the nodes upwind.
 */
#ifndef HJDG_ARRIVAL_SPEED_LIMIT_H
#define HJDG_ARRIVAL_SPEED_LIMIT_H

#include "arrival/galerkin.h"

/* Delays the nodes of a solution that break that bound. `inflow[node]` is the time from the cell
 * upwind, or infinite. Does nothing in an anisotropic medium, which has no single greatest speed.
 */
void speed_limit_apply(const TimeField *field, const double *inflow, CellProblem *problem);

#endif
