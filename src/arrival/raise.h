/* The second pass: raises the times to order k + 1 where they are smooth.
 *
 * It spreads from the sources through plain cells whose rays all come straight from one origin.
 * Every face has data: the polynomial across it, or else the march's times. A cell is solved again
 * if a face by which rays enter gets better data, so cells that send rays to each other come to
 * agree. A polynomial is kept only if it agrees with the march. */
#ifndef HJDG_ARRIVAL_RAISE_H
#define HJDG_ARRIVAL_RAISE_H

#include "arrival/time_field.h"

/* Collective. Takes a field that has been marched. */
Status raise_cells(TimeField *field);

#endif
