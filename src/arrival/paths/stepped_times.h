/* The arrival times of a run in time steps, on the sides of the fragments, for paths to follow. */
#ifndef HJDG_ARRIVAL_PATHS_STEPPED_TIMES_H
#define HJDG_ARRIVAL_PATHS_STEPPED_TIMES_H

#include "arrival/time_field.h"
#include "output/quantity.h"

/* Not collective. `arrival` is read at the nodes of `basis`, and is NAN where no front has come by
 * `horizon`. */
Status stepped_times_take(TimeField *field, const Basis *basis, Quantity arrival, double horizon);

#endif
