/* Puts the point sources into the fragments. */
#ifndef HJDG_ARRIVAL_SEEDS_H
#define HJDG_ARRIVAL_SEEDS_H

#include "arrival/time_field.h"

/* Collective. Moves each point as a probe is moved, samples the medium there, and makes the field's
 * wave. Unless the times come from stepping, fails for an origin from which no front can start. */
Status seeds_plant(Pool *pool, TimeField *field);

#endif
